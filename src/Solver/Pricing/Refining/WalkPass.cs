using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>What a pass is to search.</summary>
/// <param name="Tails">From the last pass in the other direction, which paired no other orders.</param>
/// <param name="Limit">Walks that cannot end at this reduced cost or below are dropped.</param>
/// <param name="Outlook">Stands in for the tails of the first pass, which runs forward.</param>
internal sealed record WalkTask<TWords>(Relaxation<TWords> Relaxation, Tails<TWords> Tails, double Limit, int Buckets, Outlook? Outlook)
    where TWords : unmanaged;

/// <summary>
/// One pass of labeling over a <see cref="Relaxation{TWords}"/>, from end to end. The beginning of every route within the limit is
/// kept, or a walk to the same place that is no later, no dearer and remembers no more.
/// </summary>
internal sealed class WalkPass<TWords>
    where TWords : unmanaged
{
    /// <summary>Where many stops are at one place and time, walks remember every subset of them, and plain labeling does better.</summary>
    private const int MostStepsAWalk = 2000;

    private readonly WalkTask<TWords> _task;
    private readonly Relaxation<TWords> _relaxation;
    private readonly Network _network;
    private readonly Surroundings<TWords> _surroundings;
    private readonly Places<TWords> _places;
    private readonly WalkMemory<TWords> _memory;
    private readonly List<Walk> _walks;
    private readonly WalkQueue<TWords> _queue;
    private readonly Rivals<TWords> _rivals;
    private readonly List<(double Cost, int Walk)> _ends = [];
    private readonly int[] _candidates;

    /// <summary>The walks extended by the end of each bucket.</summary>
    private readonly int[] _countBy;

    /// <summary>For each stop, itself and its order's opening stop.</summary>
    private readonly StopSet<TWords>[] _served;
    private readonly double _origin,
        _perBucket,
        _credit;
    private int _bucket;
    private long _tried,
        _charged;

    public WalkPass(WalkTask<TWords> task, WalkMemory<TWords> memory)
    {
        (_task, _relaxation, _network) = (task, task.Relaxation, task.Relaxation.Network);
        _memory = memory;
        (_walks, _queue, _rivals) = memory.Reset(task.Buckets + 1);
        (_surroundings, _places) = (Surroundings<TWords>.Of(_network), new Places<TWords>(_relaxation, task.Tails));
        (_candidates, _served) = (new int[_network.Nodes + 1], new StopSet<TWords>[_network.Source]);
        for (int stop = 0; stop < _served.Length; stop++)
        {
            _served[stop].Add(stop);
            _served[stop].Add(stop & ~1);
        }

        _countBy = new int[task.Buckets + 1];
        _origin = _network.Earliest[_network.Source];
        _perBucket = task.Buckets / (_network.Latest[_network.Source + 1] - _origin + 1e-6);
        _credit = task.Outlook is { } outlook ? outlook.Excess.Sum() + outlook.Table.Error - (_relaxation.PerEnd * _origin) : 0;
    }

    /// <summary>The number of walks extended.</summary>
    public int Count => _walks.Count;

    /// <summary>No route is below this, if the pass ran to its end.</summary>
    public double Least => _ends.Count > 0 ? _ends.Min(end => end.Cost) : _task.Limit;

    public bool HasFoundNone => _ends.Count == 0;

    private long Work => _tried + (_rivals.Steps / 4);

    private bool IsCheckDue => Work > _charged + 100_000;

    /// <summary>False if a limit came first.</summary>
    [MethodImpl(Hot.Path)]
    public bool Run(int mostWalks, Budget budget)
    {
        // Where the departure is free and priced, one walk stands for a stretch of them: it leaves with the first and pays as the last.
        double lastDeparture = _network.Windows[_network.Source][0].To,
            stretch = _relaxation.PerEnd > 0 ? 1.5 / _perBucket : double.PositiveInfinity;
        for (int k = 0; (k == 0 ? _origin : _origin + (k * stretch)) is var time && time <= lastDeparture; k++)
        {
            double cost = _relaxation.Leaving(Math.Min(lastDeparture, time + stretch));
            _queue.Add(BucketOf(time), new Runner<TWords>(new Walk(cost, time, 0, -1), default));
        }

        for (int batches = 0; _bucket <= _task.Buckets;)
        {
            // More batches in one bucket than there are stops are walks that go round in a circle, each taking over an earlier time.
            if (++batches > 2 * _network.Nodes || !Settle(mostWalks, budget))
                return false;
            foreach (ref readonly var runner in _rivals.Batch)
            {
                if (runner.Walk.Place >= 0)
                    Extend(runner);
                if (IsCheckDue && !MayGoOn(mostWalks, budget))
                    return false;
            }

            _countBy[_bucket] = Count;
            if (_rivals.Batch.IsEmpty)
                (_bucket, batches) = (_bucket + 1, 0);
        }

        return true;
    }

    /// <summary>The stops of the cheapest whole walks, in this direction's numbers and order.</summary>
    public IEnumerable<List<int>> Cheapest(int count) =>
        _ends
            .OrderBy(end => end.Cost)
            .Take(count)
            .Select(end =>
            {
                List<int> stops = [];
                for (int walk = end.Walk; _walks[walk].Parent >= 0; walk = _walks[walk].Parent)
                    stops.Add(_places[_walks[walk].Place].Node);
                stops.Reverse();
                return stops;
            });

    /// <summary>The number of walks extended up to a time.</summary>
    public int WalksBy(double time) => _countBy[BucketOf(Math.Max(time, _origin))];

    /// <param name="reader">The same relaxation in the other direction.</param>
    public Tails<TWords> ToTails(Relaxation<TWords> reader) => TailsBuilder.Build(reader, CollectionsMarshal.AsSpan(_walks), _places);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BucketOf(double time) => double.ConvertToIntegerNative<int>(double.MinNative((time - _origin) * _perBucket, _task.Buckets));

    private bool MayGoOn(int mostWalks, Budget budget)
    {
        budget.Charge((Work - _charged) * 1e-8);
        _charged = Work;
        return !budget.IsSpent && Count <= mostWalks && !_memory.IsFull(_places) && _rivals.Steps < MostStepsAWalk * (Count + 10_000L);
    }

    [MethodImpl(Hot.Path)]
    private bool Settle(int mostWalks, Budget budget)
    {
        _rivals.BeginBatch();
        double begins = _origin + (_bucket / _perBucket) - Tolerance.Time;
        while (_queue.Take(_bucket) is { IsEmpty: false } runners)
        {
            foreach (ref readonly var runner in runners)
            {
                ref var place = ref _places[runner.Walk.Place];
                _rivals.Admit(
                    ref place.Rivals,
                    runner,
                    _surroundings.Lost(place.Node, double.MaxNative(begins, _network.Earliest[place.Node]))
                );
            }

            if (IsCheckDue && !MayGoOn(mostWalks, budget))
                return false;
        }

        return true;
    }

    [MethodImpl(Hot.Path)]
    private void Extend(in Runner<TWords> runner)
    {
        _walks.Add(runner.Walk);
        var set = _places.After(runner.Walk.Place);
        var (cost, time, node) = (runner.Walk.Cost, runner.Walk.Time, _places[runner.Walk.Place].Node);
        double[] legs = _network.Leg[node],
            distances = _network.Distance[node];
        double perDistance = _relaxation.Prices.PerDistance,
            perLeg = _relaxation.PerLeg,
            left = _task.Limit - cost;
        var (tails, costs, candidates) = (_task.Tails.All, _task.Tails.Costs, _candidates);

        // Without branches, so that the look-ups overlap.
        int count = 0,
            k = set.Start;
        for (; k < set.End && tails[k].Latest >= time; k++)
        {
            ref readonly var tail = ref tails[k];
            double leg = legs[tail.Node],
                least = (perDistance * distances[tail.Node]) + (perLeg * leg) + costs[Tails<TWords>.Slot(tail, time + leg)];
            candidates[count] = k;
            count += Unsafe.BitCast<bool, byte>((least <= left) & (time + leg <= tail.Latest));
        }

        _tried += 20 + k - set.Start + (8 * count);
        var barred = runner.Memory | new StopSet<TWords>(set.Open, _relaxation.Paired - set.Open);
        var newlyPaired = set.Open - _task.Tails.Paired;
        foreach (int tail in candidates.AsSpan(0, count))
        {
            int next = tails[tail].Node;
            double arrival = time + legs[next],
                start = double.MaxNative(arrival, _network.Earliest[next]),
                reached = cost + (perDistance * distances[next]) + (perLeg * legs[next]);
            if (arrival > _network.Latest[next])
                continue;
            if (next > _network.Source)
            {
                reached += _relaxation.Arriving(start);
                if (set.Open.IsEmpty && node != _network.Source && reached <= _task.Limit)
                    _ends.Add((reached, Count - 1));
            }
            else if (!barred.Contains(next) && ((next & 1) == 0 ? time <= _network.OpenBy[node][next >> 1] : node != _network.Source))
            {
                Offer(new Walk(reached - _relaxation.Rewards[next], start, set.Offset + tail, Count - 1), next, runner.Memory, newlyPaired);
            }
        }
    }

    /// <param name="open">The open orders of which the tails know nothing.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(in Walk walk, int node, in StopSet<TWords> before, BitSet<TWords> open)
    {
        ref var place = ref _places[walk.Place];
        if (walk.Cost >= place.Coming.Cost && walk.Time >= place.Coming.Time + _network.Earliest[node])
            return;
        if (_task.Outlook is { } outlook && walk.Cost + outlook.Table.After(node, walk.Time) - _credit > _task.Limit)
            return;
        while (open.TryPop(out int order))
        {
            if (walk.Time + _network.Quickest[node][(2 * order) + 1] > _network.Latest[(2 * order) + 1] && node != (2 * order) + 1)
                return;
        }

        var memory = (before & _relaxation.Near[node]) | _served[node];
        int bucket = BucketOf(walk.Time);
        var barred = _served[node] | _surroundings.Lost(node, walk.Time);
        if (bucket != _bucket && _rivals.Dominate(place.Rivals, walk.Cost, memory | barred))
            return;
        _queue.Add(bucket, new Runner<TWords>(walk, memory));
        if (memory.IsSubsetOf(barred))
            place.Coming = (float.BitIncrement((float)walk.Cost), (float)((walk.Time - _network.Earliest[node]) * (1 + 2e-7)));
    }
}
