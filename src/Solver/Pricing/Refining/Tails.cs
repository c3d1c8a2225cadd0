using System.Runtime.CompilerServices;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>The ways to finish a walk that begin at one node, as their least cost for each slot of time to spare on arrival.</summary>
/// <param name="Latest">No later arrival can be finished.</param>
/// <param name="Start">Where the slots begin in <see cref="Tails{TWords}.Costs"/>. They get cheaper up to the last one.</param>
internal record struct Tail(double Latest, float PerSlot, int Node, int Start, int LastSlot);

/// <summary>
/// What a pass in one direction tells the other: for each set of open paired orders, the nodes that can come next and the least
/// cost of going on from there. Every route within the pass's limit is covered, and other routes need not be.
/// </summary>
/// <param name="relaxation">That of the pass, in the direction of whoever reads the tails.</param>
/// <param name="groups">Each set's tails, the latest first.</param>
internal sealed class Tails<TWords>(
    Relaxation<TWords> relaxation,
    Dictionary<BitSet<TWords>, (int Start, int End)> groups,
    Tail[] all,
    float[] costs
)
    where TWords : unmanaged
{
    private readonly double[] _owed = [.. relaxation.Rewards.Where((_, stop) => (stop & 1) == 1)];

    public BitSet<TWords> Paired => relaxation.Paired;

    public Tail[] All => all;

    public float[] Costs => costs;

    /// <summary>Tails that rule out only what the windows do.</summary>
    public static Tails<TWords> Free(Relaxation<TWords> relaxation, BitSet<TWords> usable)
    {
        var network = relaxation.Network;
        Tail[] all =
        [
            .. Enumerable
                .Range(0, network.Nodes)
                .Where(node => node < network.Source ? usable.Contains(node >> 1) : node > network.Source)
                .Select(node => new Tail(network.Latest[node], 0, node, 0, 0))
                .OrderByDescending(tail => tail.Latest),
        ];
        return new(relaxation with { Paired = default }, new() { [default] = (0, all.Length) }, all, [float.MinValue]);
    }

    /// <summary>The place in <see cref="Costs"/> for an arrival. A late one gets the first slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Slot(in Tail tail, double arrival) =>
        tail.Start
        + double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative((tail.Latest - arrival) * tail.PerSlot, 0), tail.LastSlot));

    public (int Start, int End) Group(in BitSet<TWords> open) => groups.GetValueOrDefault(open & Paired);

    /// <summary>The orders that the label can open or close next on a route whose reduced cost is within the limit.</summary>
    [MethodImpl(Hot.Path)]
    public BitSet<TWords> Onward(in Label<TWords> label, double limit)
    {
        var (network, prices, timing) = (relaxation.Network, relaxation.Prices, label.Timing);
        double[] legs = network.Leg[label.Node],
            distances = network.Distance[label.Node];
        double perEnd = relaxation.PerEnd,
            perLeg = relaxation.PerLeg;
        limit -= label.Cost + label.Open.Sum(_owed) - (perEnd * timing.Elapsed);
        BitSet<TWords> onward = default;
        var (start, end) = Group(label.Open);
        foreach (ref readonly var tail in all.AsSpan(start, end - start))
        {
            double leg = legs[tail.Node],
                left = limit - (prices.PerDistance * distances[tail.Node]) - (perLeg * leg);
            bool isPossible = tail.Node < network.Source && label.Open.Contains(tail.Node >> 1) == ((tail.Node & 1) == 1);
            if (!isPossible || timing.Time + leg > tail.Latest)
                continue;

            // A dearer slot may be worth it, as it allows a later departure.
            for (int slot = Slot(tail, timing.Time + leg); slot >= tail.Start; slot--)
            {
                double departure =
                    tail.Latest - (slot == tail.Start ? 0 : (slot - tail.Start) / (double)tail.PerSlot) - leg - timing.Elapsed;
                if (costs[slot] - (perEnd * double.MinNative(departure, timing.LatestDeparture)) <= left)
                {
                    onward.Add(tail.Node >> 1);
                    break;
                }

                if (costs[slot] - (perEnd * timing.LatestDeparture) > left)
                    break;
            }
        }

        return onward;
    }
}
