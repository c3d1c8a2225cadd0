using System.Runtime.CompilerServices;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>Turns the walks of a finished pass into <see cref="Tails{TWords}"/> for the other direction.</summary>
internal static class TailsBuilder
{
    /// <summary>Slots for each walk of a place that is cheaper than all before it. A walk counts from the beginning of its slot.</summary>
    private const int SlotsAWalk = 3;

    [MethodImpl(Hot.Path)]
    public static Tails<TWords> Build<TWords>(Relaxation<TWords> reader, ReadOnlySpan<Walk> walks, Places<TWords> places)
        where TWords : unmanaged
    {
        var fronts = new Front[places.Count];
        int[] next = new int[places.Sets + 1];
        foreach (ref readonly var walk in walks)
        {
            ref var front = ref fronts[walk.Place];
            if (front.Count == 0)
            {
                front = new Front(walk.Time, walk.Time, walk.Cost, 1);
                next[places[walk.Place].Set]++;
            }

            front.From = double.MinNative(front.From, walk.Time);
            if (walk.Cost < front.Cost)
                front = new Front(front.From, double.MaxNative(front.To, walk.Time), walk.Cost, front.Count + 1);
        }

        var groups = new Dictionary<BitSet<TWords>, (int Start, int End)>(places.Sets);
        int count = 0;
        for (int set = 1; set <= places.Sets; set++)
        {
            groups[places.Set(set).Open] = (count, count + next[set]);
            (next[set], count) = (count, count + next[set]);
        }

        // From here on a front's count is the index of its tail.
        var tails = new Tail[count];
        int slots = 0;
        for (int place = 0; place < fronts.Length; place++)
        {
            ref var front = ref fronts[place];
            if (front.Count == 0)
                continue;
            int last = front.To > front.From + Tolerance.Time ? SlotsAWalk * (front.Count - 1) : 0;
            front.Count = next[places[place].Set]++;
            float perSlot = last == 0 ? 0 : (float)((last + 0.5) / (front.To - front.From));
            tails[front.Count] = new Tail((4 * Tolerance.Time) - front.From, perSlot, places[place].Node ^ 1, slots, last);
            slots += last + 1;
        }

        float[] costs = GC.AllocateUninitializedArray<float>(slots);
        Array.Fill(costs, float.PositiveInfinity);
        foreach (ref readonly var walk in walks)
        {
            ref float cost = ref costs[Tails<TWords>.Slot(tails[fronts[walk.Place].Count], (4 * Tolerance.Time) - walk.Time)];
            cost = float.MinNative(cost, float.BitDecrement((float)walk.Cost));
        }

        foreach (ref readonly var tail in tails.AsSpan())
        {
            for (int slot = tail.Start; slot < tail.Start + tail.LastSlot; slot++)
                costs[slot + 1] = float.MinNative(costs[slot + 1], costs[slot]);
        }

        foreach (var (start, end) in groups.Values)
            tails.AsSpan(start, end - start).Sort((a, b) => b.Latest.CompareTo(a.Latest));
        return new Tails<TWords>(reader, groups, tails, costs);
    }

    /// <summary>A place's earliest time, its least cost and the time of that, and how often the least cost fell.</summary>
    private record struct Front(double From, double To, double Cost, int Count);
}
