using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>
/// Solves ever tighter relaxations of a pricing problem, forward and backward in turn (the successive sublimation of Ibaraki and
/// Nakamura, 1994). Each pass pairs orders that the best walks so far have split, and keeps only what the last pass can finish
/// within the limit. So the sets of open orders that swamp plain labeling are mostly ruled out before they are told apart.
/// </summary>
internal sealed class Refinement<TWords>
    where TWords : unmanaged
{
    /// <summary>Walks that fall in one bucket of time may be merged, which costs more of the bound where time has a price.</summary>
    private const int TimedBuckets = 768,
        Buckets = 256;

    private const int WalksExamined = 100;

    private readonly (Network Forward, Network Backward) _networks;
    private readonly WalkMemory<TWords> _memory;
    private readonly double _limit;
    private readonly List<double> _leasts = [];

    private Refinement((Network Forward, Network Backward) networks, WalkMemory<TWords> memory, double limit) =>
        (_networks, _memory, _limit) = (networks, memory, limit);

    /// <summary>For forward labels, from the last backward pass.</summary>
    public Tails<TWords>? Ahead { get; private set; }

    public Tails<TWords>? Behind { get; private set; }

    /// <summary>No route's reduced cost is below this; null if no pass ran to its end.</summary>
    public double? Least => _leasts.Count > 0 ? _leasts.Max() : null;

    /// <summary>The share of the way from the first pass's bound to the limit that the later ones have come; null before the third.</summary>
    public double? Progress => _leasts is [var first, _, _, ..] && first < _limit ? (Least - first) / (_limit - first) : null;

    /// <summary>No route is within the limit.</summary>
    public bool HasFoundNone { get; private set; }

    /// <summary>Goes on until further passes would rule out little, or time or memory run out.</summary>
    /// <param name="outlook">The forward one, whose split of each dual over the two stops is kept.</param>
    public static Refinement<TWords> Run(
        (Network Forward, Network Backward) networks,
        WalkMemory<TWords> memory,
        Tariff<TWords> tariff,
        Outlook outlook,
        double limit,
        Budget budget
    )
    {
        double[] rewards =
        [
            .. outlook.Rewards.Select((reward, stop) => (tariff.Duals[stop >> 1] + reward - outlook.Rewards[stop ^ 1]) / 2),
        ];
        var near = Surroundings<TWords>.Of(networks.Forward).Near;
        var loosest = new Relaxation<TWords>(
            networks.Forward,
            tariff.Prices,
            rewards,
            default,
            near,
            outlook.Table.ChargesEnd,
            tariff.Surcharge
        );
        var refinement = new Refinement<TWords>(networks, memory, limit);
        if (refinement.Pass(loosest, Tails<TWords>.Free(loosest, tariff.Usable), outlook, int.MaxValue, budget) is { } first)
            refinement.Tighten(first, budget);
        return refinement;
    }

    private void Tighten(Faults<TWords> faults, Budget budget)
    {
        double allowance = 3;
        for (int before = 0, peak = faults.Walks; !HasFoundNone && ((faults.AreAny && faults.Walks > 0.15 * peak) || Ahead is null);)
        {
            var relaxation = faults.Mend(allowance).Mirrored(OtherThan(faults.Network));
            int mostWalks = allowance < 1 ? int.MaxValue : 20_000 + (6 * faults.Walks);
            if (Pass(relaxation, relaxation.Network.IsForward ? Ahead! : Behind!, outlook: null, mostWalks, budget) is not { } next)
            {
                if (budget.IsSpent || allowance < 1)
                    return;
                allowance /= 2.5;
                continue;
            }

            // Backward passes tend to be the larger ones, so growth is judged against the last pass in the same direction.
            allowance *=
                next.Walks < 1.5 * before ? 1.5
                : next.Walks > 4 * before && before > 0 && allowance > 1.5 ? 0.75
                : 1;
            (before, faults, peak) = (faults.Walks, next, Math.Max(peak, next.Walks));
        }
    }

    /// <summary>Null if a limit came first.</summary>
    private Faults<TWords>? Pass(Relaxation<TWords> relaxation, Tails<TWords> tails, Outlook? outlook, int mostWalks, Budget budget)
    {
        int buckets = relaxation.PerEnd > 0 ? TimedBuckets : Buckets;
        var pass = new WalkPass<TWords>(new WalkTask<TWords>(relaxation, tails, _limit, buckets, outlook), _memory);
        if (!pass.Run(mostWalks, budget))
            return null;

        tails = pass.ToTails(relaxation.Mirrored(OtherThan(relaxation.Network)));
        (Ahead, Behind) = relaxation.Network.IsForward ? (Ahead, tails) : (tails, Behind);
        _leasts.Add(pass.Least);
        HasFoundNone = pass.HasFoundNone;
        return new Faults<TWords>(relaxation, pass.Cheapest(WalksExamined), pass.WalksBy);
    }

    private Network OtherThan(Network network) => network.IsForward ? _networks.Backward : _networks.Forward;
}
