using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pdptw.Solver.Scheduling;

namespace Pdptw.Solver.Pricing.Refining;

/// <summary>A node, with the paired orders that are open after it. Only walks at one place can dominate each other.</summary>
/// <param name="Set">The number of the set of open orders; until a walk leaves here, minus that of the set before the node.</param>
/// <param name="Rivals">The head of its list in <see cref="Rivals{TWords}"/>.</param>
internal record struct Place(int Node, int Set, int Rivals)
{
    public int Rivals = Rivals;

    /// <summary>A walk that is on its way here and remembers nothing, rounded up. It spares the queue many that are later and dearer.</summary>
    public (float Cost, float Time) Coming = (float.PositiveInfinity, 0);
}

/// <summary>A set of open paired orders, with the range of its tails. Tail k leads to the place <paramref name="Offset"/> + k.</summary>
internal readonly record struct OpenSet<TWords>(BitSet<TWords> Open, int Start, int End, int Offset)
    where TWords : unmanaged;

/// <summary>
/// Numbers the places of a pass as it meets them. A set and a next node make one place, so each set reserves a place for each of
/// its tails, and extending a walk needs no look-up. Place 0 is the source.
/// </summary>
internal sealed class Places<TWords>(Relaxation<TWords> relaxation, Tails<TWords> tails)
    where TWords : unmanaged
{
    private readonly Dictionary<BitSet<TWords>, int> _numbers = [];
    private readonly List<OpenSet<TWords>> _sets = [default];
    private readonly List<Place> _places = [new(relaxation.Network.Source, 0, 0)];

    public int Count => _places.Count;

    /// <summary>The sets are numbered from 1 to this.</summary>
    public int Sets => _numbers.Count;

    public ref Place this[int place] => ref CollectionsMarshal.AsSpan(_places)[place];

    public OpenSet<TWords> Set(int number) => _sets[number];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OpenSet<TWords> After(int place) => _sets[this[place].Set > 0 ? this[place].Set : Leave(place)];

    [MethodImpl(Hot.Path)]
    private int Leave(int place)
    {
        var (node, before, _) = this[place];
        var open = _sets[-before].Open;
        if (node < relaxation.Network.Source && relaxation.Paired.Contains(node >> 1))
        {
            if ((node & 1) == 0)
                open.Add(node >> 1);
            else
                open.Remove(node >> 1);
        }

        if (!_numbers.TryGetValue(open, out int number))
        {
            var (start, end) = Fits(open) ? tails.Group(open) : default;
            _numbers[open] = number = _sets.Count;
            _sets.Add(new OpenSet<TWords>(open, start, end, Count - start));
            for (int k = start; k < end; k++)
                _places.Add(new Place(tails.All[k].Node, -number, 0));
        }

        return this[place].Set = number;
    }

    private bool Fits(BitSet<TWords> open)
    {
        var (instance, capacity) = (relaxation.Network.Instance, relaxation.Network.Vehicle.Capacity);
        for (int d = 0; d < capacity.Length; d++)
        {
            double load = 0;
            for (var rest = open; rest.TryPop(out int order);)
                load += instance.Quantity[(order * capacity.Length) + d];
            if (load > capacity[d])
                return false;
        }

        return true;
    }
}
