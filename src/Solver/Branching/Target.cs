using System.Runtime.CompilerServices;
using Pdptw.Solver.Master;
using Pdptw.Solver.Scheduling;
using Pdptw.Solver.Search;

namespace Pdptw.Solver.Branching;

/// <summary>The value that a proof has to reach: that of the best plan known to meet its goal.</summary>
internal sealed class Target(Instance instance, Goal goal, Incumbent incumbent)
{
    private static readonly ConditionalWeakTable<Instance, StrongBox<bool>> WholeCosts = [];

    private readonly bool _isWhole = goal.Kind != GoalKind.Cost || WholeCosts.GetValue(instance, key => new(HasWholeCosts(key))).Value;

    public double Value { get; private set; } = goal.ValueOf(incumbent.Score);

    /// <summary>The value at the start, which sets the scale of all LPs.</summary>
    public double First { get; } = goal.ValueOf(incumbent.Score);

    /// <summary>The highest value that would still be an improvement.</summary>
    public double Cutoff => _isWhole ? Value - 1 + 1e-6 : Value - Tolerance.Cost(Value);

    /// <summary>A small part of an order's worth. Hardly more routes are within it than are negative.</summary>
    public double Sliver => 0.15 * Value / instance.Orders;

    public void Offer(Column[]? plan)
    {
        if (plan is null)
            return;
        incumbent.Offer(plan);
        Value = Math.Min(Value, goal.ValueOf(Score.Of(instance, plan)));
    }

    /// <summary>Where every plan's value is a whole number, a bound holds rounded up.</summary>
    public double Sharpen(double bound) => _isWhole ? Math.Ceiling(bound - 1e-6 - (1e-9 * Math.Abs(bound))) : bound;

    public bool IsMetBy(double bound) => bound >= Value - Tolerance.Cost(Value);

    private static bool HasWholeCosts(Instance instance)
    {
        static bool Whole(params double[] values) => values.All(double.IsInteger);
        bool WholeArcs(Func<int, int, double> arc) =>
            Enumerable
                .Range(0, instance.Service.Length)
                .All(a => Enumerable.Range(0, instance.Service.Length).All(b => double.IsInteger(arc(a, b))));

        return instance.Vehicles.All(v => Whole(v.Prices.Fixed, v.Prices.PerDistance, v.Prices.PerTime))
            && (instance.Vehicles.All(v => v.Prices.PerDistance == 0) || WholeArcs(instance.Arcs.Distance))
            && (
                instance.Vehicles.All(v => v.Prices.PerTime == 0)
                || (
                    WholeArcs(instance.Arcs.Time)
                    && Whole(instance.Service)
                    && instance.Windows.All(windows => windows.All(w => Whole(w.From, w.To)))
                    && instance.Vehicles.All(v => Whole(v.Departure, v.StopBy, v.EndBy))
                )
            );
    }
}
