using System.Globalization;
using Google.OrTools.Sat;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Master;

/// <summary>The master problem in whole routes over a given set of columns, by CP-SAT.</summary>
internal static class IntegerMaster
{
    /// <summary>Costs are rounded down to this many parts of the cutoff, so a bound on them is a bound on the true ones.</summary>
    private const double Resolution = 1e11;

    /// <summary>
    /// The best plan found with a value up to the cutoff, and whether no better one exists among these columns.
    /// </summary>
    public static (Column[]? Plan, bool IsComplete) Solve(
        RestrictedMaster master,
        IReadOnlyList<Column> columns,
        double cutoff,
        Budget budget
    )
    {
        var (subproblem, rows) = (master.Subproblem, master.Rows);
        double unit = subproblem.Goal.Kind == GoalKind.Cost ? Math.Max(cutoff, 1e-12) / Resolution : 1;
        var model = new CpModel();
        var objective = LinearExpr.NewBuilder();
        List<BoolVar>[] members = [.. Enumerable.Range(0, rows.Count).Select(_ => new List<BoolVar>())];
        BoolVar Variable(double cost, int[] inRows)
        {
            var variable = model.NewBoolVar("");
            objective.AddTerm(variable, (long)Math.Min(cost / unit, 2 * Resolution));
            foreach (int row in inRows)
                members[row].Add(variable);
            return variable;
        }

        BoolVar[] chosen = [.. columns.Select(column => Variable(subproblem.Cost(column), rows.RowsOf(column)))];
        foreach (int order in Enumerable.Range(0, subproblem.Instance.Orders).Where(subproblem.MayDrop))
            Variable(subproblem.DropCost(order), rows.RowsOfDropping(order));
        for (int row = 0; row < rows.Count; row++)
        {
            model.AddLinearConstraint(
                LinearExpr.Sum(members[row]),
                (long)Math.Max(0, rows.Bounds(row).Lower),
                (long)Math.Min(rows.Bounds(row).Upper, columns.Count + subproblem.Instance.Orders)
            );
        }

        model.Minimize(objective);
        model.Model.Objective.Domain.Add([0, (long)Math.Max(0, cutoff / unit)]);

        string limit = budget.IsCounting ? "max_deterministic_time" : "max_time_in_seconds";
        using var solver = new CpSolver
        {
            StringParameters = string.Create(
                CultureInfo.InvariantCulture,
                $"num_workers:1 linearization_level:2 cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0 add_lp_constraints_lazily:false catch_sigint_signal:false {limit}:{budget.Remaining:F3}"
            ),
        };
        CpSolverStatus status;
        using (budget.Stop.Register(solver.StopSearch))
            status = solver.Solve(model);
        budget.Charge(0.01 + (solver.Response?.DeterministicTime ?? 0));

        Column[]? plan = status is CpSolverStatus.Optimal or CpSolverStatus.Feasible
            ? [.. columns.Where((_, k) => solver.BooleanValue(chosen[k]))]
            : null;
        return (plan, status is CpSolverStatus.Optimal or CpSolverStatus.Infeasible);
    }
}
