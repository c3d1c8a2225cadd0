using System.Runtime.CompilerServices;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>A partial walk. Its cost leaves out the price of time where that is charged at the end.</summary>
internal record struct Walk(double Cost, double Time, int Place, int Parent)
{
    public double Time = Time;
}

/// <summary>A walk that has yet to be extended, with the stops that it may not go to for now.</summary>
internal record struct Runner<TWords>(Walk Walk, StopSet<TWords> Memory)
    where TWords : unmanaged
{
    public Walk Walk = Walk;
    public StopSet<TWords> Memory = Memory;
}

/// <summary>Walks by bucket of time, in no order within one. A bucket is a chain of chunks, which are used again once it is taken.</summary>
internal sealed class WalkQueue<TWords>
    where TWords : unmanaged
{
    private const int ChunkSize = 64;

    private readonly Stack<Runner<TWords>[]> _free = [];
    private (Runner<TWords>[]? Last, int Filled, Stack<Runner<TWords>[]>? Full)[] _buckets = [];

    /// <summary>The number of walks that the chunks in use have room for.</summary>
    public int Count { get; private set; }

    public void Reset(int buckets)
    {
        for (int bucket = 0; bucket < _buckets.Length; bucket++)
        {
            while (!Take(bucket).IsEmpty) { }
        }

        Array.Resize(ref _buckets, buckets);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int bucket, in Runner<TWords> runner)
    {
        ref var chain = ref _buckets[bucket];
        if (chain.Last is null || chain.Filled == ChunkSize)
            Lengthen(bucket);
        chain.Last![chain.Filled++] = runner;
    }

    /// <summary>Some of the bucket's walks, valid until the next <see cref="Add"/>; none once it is empty.</summary>
    [MethodImpl(Hot.Path)]
    public ReadOnlySpan<Runner<TWords>> Take(int bucket)
    {
        ref var chain = ref _buckets[bucket];
        if (chain.Last is not { } chunk)
            return [];
        int filled = chain.Filled;
        _free.Push(chunk);
        Count -= ChunkSize;
        (chain.Last, chain.Filled) = (chain.Full is { Count: > 0 } full ? full.Pop() : null, ChunkSize);
        return chunk.AsSpan(0, filled);
    }

    [MethodImpl(Hot.Path)]
    private void Lengthen(int bucket)
    {
        ref var chain = ref _buckets[bucket];
        if (chain.Last is not null)
            (chain.Full ??= []).Push(chain.Last);
        Count += ChunkSize;
        (chain.Last, chain.Filled) = (_free.TryPop(out var chunk) ? chunk : new Runner<TWords>[ChunkSize], 0);
    }
}
