using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>
/// The walks that one pass searches in one direction. They keep the windows, and serve each paired order whole and within the
/// capacity. Of any other order they may serve one stop alone, and they may return to a stop that they no longer remember.
/// </summary>
/// <param name="Rewards">For each stop. An order's two add up to its dual.</param>
/// <param name="Near">At a stop, a walk forgets all stops but these.</param>
/// <param name="ChargesEnd">Whether time is charged from the departure to the end, or leg by leg, which misses the waiting.</param>
internal sealed record Relaxation<TWords>(
    Network Network,
    RoutePrices Prices,
    double[] Rewards,
    BitSet<TWords> Paired,
    StopSet<TWords>[] Near,
    bool ChargesEnd,
    Surcharge? Surcharge
)
    where TWords : unmanaged
{
    public double PerLeg => ChargesEnd ? 0 : Prices.PerTime;

    public double PerEnd => Prices.PerTime - PerLeg;

    /// <summary>What leaving at this time costs. The backward network's source is the route's end.</summary>
    public double Leaving(double time) => Network.IsForward ? Prices.Fixed - (PerEnd * time) : Ending(-time);

    public double Arriving(double time) => Network.IsForward ? Ending(time) : Prices.Fixed + (PerEnd * time);

    public Relaxation<TWords> Mirrored(Network other) =>
        this with
        {
            Network = other,
            Rewards = [.. Rewards.Select((_, stop) => Rewards[stop ^ 1])],
            Near = [.. Near.Select((_, stop) => Near[stop ^ 1].Mirrored())],
        };

    private double Ending(double time) => (PerEnd * time) + (ChargesEnd ? Surcharge?.Of(time - Network.Vehicle.Departure) ?? 0 : 0);
}
