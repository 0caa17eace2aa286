namespace OnlineBci.Learner.Training;

internal static class Sampling
{
    /// <summary>So many items without replacement, or all if there are fewer.</summary>
    public static T[] Draw<T>(this Random random, IEnumerable<T> items, int count)
    {
        var pool = items.ToArray();
        count = Math.Clamp(count, 0, pool.Length);
        for (var i = 0; i < count; i++)
        {
            var other = random.Next(i, pool.Length);
            (pool[i], pool[other]) = (pool[other], pool[i]);
        }

        return pool[..count];
    }

    /// <summary>Draws without replacement, each time from the group that is rarest among those drawn and those already there.</summary>
    public static List<Example> DrawBalanced(
        this Random random, IEnumerable<Example> examples, int count, Func<Example, (int, int)> groupOf, IReadOnlyList<Example> beside)
    {
        var groups = new PriorityQueue<Queue<Example>, double>(examples.GroupBy(groupOf).Select(group =>
            (new Queue<Example>(random.Draw(group, count)), beside.Count(example => groupOf(example) == group.Key) + random.NextDouble())));
        var drawn = new List<Example>();
        while (drawn.Count < count && groups.TryDequeue(out var rarest, out var present))
        {
            drawn.Add(rarest.Dequeue());
            if (rarest.Count > 0)
            {
                groups.Enqueue(rarest, present + 1);
            }
        }

        return drawn;
    }
}
