using System.Runtime.CompilerServices;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>The large arrays of a <see cref="WalkPass{TWords}"/>, which the next one uses again.</summary>
internal sealed class WalkMemory<TWords>
    where TWords : unmanaged
{
    private const double MostBytes = 3e8;

    private readonly List<Walk> _walks = [];
    private readonly WalkQueue<TWords> _queue = new();
    private readonly Rivals<TWords> _rivals = new();

    public (List<Walk> Walks, WalkQueue<TWords> Queue, Rivals<TWords> Rivals) Reset(int buckets)
    {
        _walks.Clear();
        _queue.Reset(buckets);
        _rivals.Reset();
        return (_walks, _queue, _rivals);
    }

    /// <summary>Counts the tails that the pass will give, too.</summary>
    public bool IsFull(Places<TWords> places) =>
        (50.0 * _walks.Count)
            + ((double)(_queue.Count + _rivals.Count) * Unsafe.SizeOf<Runner<TWords>>())
            + (70.0 * places.Count)
            + (places.Sets * (80.0 + (4 * Unsafe.SizeOf<TWords>())))
        > MostBytes;
}
