using Pdptw.Solver.Master;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Branching;

/// <summary>Duals under which every route was priced exactly, and the least reduced cost found.</summary>
internal sealed record Certificate(double[] Duals, double LeastReducedCost);

/// <summary>
/// Bounds one node by its LP over all routes: solve, price, add, with ever more thorough pricing up to the exact pass.
/// With a good pool, the first exact pass is often the last.
/// </summary>
internal sealed class ColumnGeneration(
    RestrictedMaster master,
    ColumnPool pool,
    Target target,
    Pricer pricer,
    DualChoice choice,
    TreeNode node
)
{
    /// <summary>The share of the node's gap that is given up for ending a pass sooner.</summary>
    private const double Tail = 0.05;

    private readonly MasterRows _rows = master.Rows;

    /// <summary>The best proved bound on this node.</summary>
    public double Bound { get; private set; } = node.Bound;

    public Setback? Setback { get; private set; } = node.Setback?.Knowing(pricer.ProvedSeconds);

    /// <summary>From the last exact pass of the last run, if it had one.</summary>
    public Certificate? Certificate { get; private set; }

    /// <summary>True when more pricing would raise the bound by little, or <see cref="EarlySplit"/>; false if a limit came first.</summary>
    public bool Run(bool mayBranch, Budget budget)
    {
        Certificate = null;
        double granted = budget.Remaining;
        bool IsToBeSplit() => mayBranch && EarlySplit() is not null;
        for (int effort = 0, rounds = 0; !budget.IsSpent && master.SolveOver(pool.Columns, budget); rounds++)
        {
            target.Offer(master.WholePlan());
            if (target.IsMetBy(Bound))
                return true;
            double level = choice.Level(),
                slack = Tail * (target.Cutoff - level);
            if (choice.At(level, budget) is not { } duals)
                return false;
            if (rounds == 0 && Setback is { } setback && !IsToBeSplit() && !Approach(duals, setback, budget))
                return false;

            // Each pass that finds nothing is followed by a more thorough one under the same duals.
            int added;
            do
            {
                effort = pricer.Worthwhile(effort);
                if (effort == Pricer.Exact && IsToBeSplit())
                    return true;
                var pass = Price(duals, effort, budget);
                added = choice.Add(pass.Columns, duals);
                master.AddImproving(pass.Columns, pass.Columns.Count);
                if (pass.IsCutShort)
                {
                    if (effort == Pricer.Exact && (!budget.IsSpent || pass.Seconds > granted / 3))
                        Setback = Setback.After(pass, Setback, ranOutOfTime: budget.IsSpent);
                    return false;
                }

                if (pass.IsProved)
                    (Setback, pricer.ProvedSeconds) = (null, pass.Seconds);
                if (pass.IsProved && (added == 0 || target.IsMetBy(Bound) || IsNearEnough(_rows.Bound(duals, pass.Least), level - slack)))
                    return true;

                bool isNearlyDry = added < pricer.Few(effort) || -pass.Least / _rows.Scale * master.Routes < slack;
                effort = isNearlyDry ? Math.Min(effort + 1, Pricer.Exact) : pricer.Relieved(effort, added);
            } while (added == 0);
        }

        return false;
    }

    /// <summary>
    /// The split on the fleet that the node is heading for, if slow exact passes are better spent on its two sides. While the bound
    /// is far off or no pass can finish, one node that gets somewhere is worth more than two.
    /// </summary>
    public Decision? EarlySplit() =>
        pricer.IsSlow && Setback?.IsGrave() != true && master.Objective < target.Cutoff && Bound > 0.8 * master.Objective
            ? Brancher.OnFleet(master)
            : null;

    /// <summary>Listing the routes within a sliver takes about as long as one more slow pass, and ends the node.</summary>
    private bool IsNearEnough(double bound, double enough) =>
        bound > enough || (pricer.IsSlow && master.Objective < target.Cutoff && target.Cutoff - bound < target.Sliver);

    /// <summary>
    /// Where the exact pass has been too much, gets a weaker bound from duals part of the way there from the anchor, and goes further
    /// each time. Returns whether there is time to try the full duals again.
    /// </summary>
    private bool Approach(double[] duals, Setback setback, Budget budget)
    {
        bool mayRetry = budget.Remaining > 2 * setback.Seconds;
        if (mayRetry && !setback.IsGrave())
            return true;

        var part = budget.Part((mayRetry ? 0.15 : 1) * budget.Remaining);
        for (double seconds = 0; 2 * seconds < part.Remaining && !setback.IsFinal();)
        {
            double share = setback.Reached + (setback.Stride * (1 - setback.Reached));
            double[] eased = choice.Eased(duals, share);
            if (target.Sharpen(_rows.Bound(eased, 0)) <= Bound)
            {
                setback = setback with { Reached = share };
                continue;
            }

            pricer.ExactSeconds = Math.Min(pricer.ExactSeconds, Math.Max(seconds, 1));
            var pass = Price(eased, Pricer.Exact, part);
            choice.Add(pass.Columns, duals);
            seconds = pass.Seconds;
            setback =
                pass.IsProved ? setback.Reaching(share, seconds)
                : part.IsSpent && (mayRetry || seconds < part.Elapsed / 2) ? setback
                : setback with { Stride = setback.Stride / 2 };
        }

        Setback = setback;
        return mayRetry || budget.Remaining > 2 * setback.Seconds;
    }

    private Pass Price(double[] duals, int effort, Budget budget)
    {
        var pass = pricer.Price(master, duals, effort, budget);
        pass.Columns.ForEach(column => pool.Add(column));
        if (pass.Floor is { } floor)
        {
            Bound = Math.Max(Bound, target.Sharpen(_rows.Bound(duals, floor)));
            Certificate = pass.IsProved ? new Certificate(duals, floor) : Certificate;
        }

        return pass;
    }
}
