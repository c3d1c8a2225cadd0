using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>
/// Dominance between walks. They come a batch at a time and in order of their buckets, so a place only keeps a short list by cost of
/// what its walks remember. Within a batch the cheaper walk takes over the other's time if that is earlier, which can only lower a bound.
/// </summary>
internal sealed class Rivals<TWords>
    where TWords : unmanaged
{
    private const double Rounding = 1e-11;

    private readonly List<Runner<TWords>> _batch = [];
    private Rival[] _rivals = new Rival[1024];
    private int _used,
        _free,
        _turns;

    /// <summary>The walks admitted since <see cref="BeginBatch"/>. One that was dominated afterwards has a negative place.</summary>
    public Span<Runner<TWords>> Batch => CollectionsMarshal.AsSpan(_batch);

    public int Count => _used;

    /// <summary>Comparisons made since <see cref="Reset"/>.</summary>
    public long Steps { get; private set; }

    public void Reset()
    {
        _batch.Clear();
        (_used, _free, _turns, Steps) = (0, 0, 0, 0);
    }

    public void BeginBatch()
    {
        _turns += _batch.Count;
        _batch.Clear();
    }

    /// <summary>Whether a walk of an earlier bucket than the new one's makes it needless.</summary>
    /// <param name="barred">The stops that the new walk remembers or cannot reach.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Dominate(int head, double cost, in StopSet<TWords> barred)
    {
        var rivals = _rivals;
        for (int k = head; k != 0 && rivals[k].Cost <= cost + Rounding; k = rivals[k].Next)
        {
            Steps++;
            if (rivals[k].Memory.IsSubsetOf(barred))
                return true;
        }

        return false;
    }

    /// <summary>Adds the walk to the batch unless it is dominated.</summary>
    /// <param name="lost">Stops that no walk of this bucket can reach from the place.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Admit(ref int head, Runner<TWords> runner, in StopSet<TWords> lost)
    {
        if (_used + 1 == _rivals.Length)
            Array.Resize(ref _rivals, 2 * _rivals.Length);
        var rivals = _rivals;
        var barred = runner.Memory | lost;
        ref int link = ref head;
        for (; link != 0 && rivals[link].Cost <= runner.Walk.Cost + Rounding; link = ref rivals[link].Next)
        {
            Steps++;
            ref var rival = ref rivals[link];
            if (!rival.Memory.IsSubsetOf(barred))
                continue;
            if (rival.Turn >= _turns)
                Batch[rival.Turn - _turns].Walk.Time = rival.Time = double.MinNative(rival.Time, runner.Walk.Time);
            if (rival.Time <= runner.Walk.Time)
                return;
        }

        for (ref int later = ref link; later != 0;)
        {
            Steps++;
            ref var rival = ref rivals[later];
            if (!runner.Memory.IsSubsetOf(rival.Memory | lost))
            {
                later = ref rival.Next;
                continue;
            }

            if (rival.Turn >= _turns)
            {
                runner.Walk.Time = double.MinNative(runner.Walk.Time, rival.Time);
                Batch[rival.Turn - _turns].Walk.Place = -1;
            }

            (later, rival.Next, _free) = (rival.Next, _free, later);
        }

        int slot = _free != 0 ? _free : ++_used;
        _free = _free != 0 ? rivals[slot].Next : 0;
        rivals[slot] = new Rival(runner.Walk.Cost, runner.Walk.Time, runner.Memory, _turns + _batch.Count, link);
        link = slot;
        _batch.Add(runner);
    }

    /// <param name="Turn">How many walks were admitted before it.</param>
    private record struct Rival(double Cost, double Time, StopSet<TWords> Memory, int Turn, int Next)
    {
        public int Next = Next;
    }
}
