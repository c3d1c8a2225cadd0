using Pdptw.Solver.Relaxing;

namespace Pdptw.Solver.Pricing;

/// <summary>
/// A lower bound on what finishing a label adds to its reduced cost, in one direction. Each stop has a reward, which
/// <see cref="Table"/> takes off the cost of the best walk to the end. A label owes the rewards of its open orders' closing stops,
/// as it has had their duals, and is credited, for each order that it may still open, with the dual's excess over the two rewards.
/// That holds for any rewards.
/// </summary>
internal sealed record Outlook(WalkTable Table, double[] Rewards, double[] Excess);
