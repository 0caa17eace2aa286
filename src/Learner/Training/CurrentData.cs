using OnlineBci.Learner.Storage;

namespace OnlineBci.Learner.Training;

/// <summary>
/// Makes batches D_t out of trials. A trial's windows overlap and share one class, so they are no batch by themselves: they
/// are joined by windows of the person's recent trials or, as in the paper, wait for the next trials.
/// </summary>
internal sealed class CurrentData(int batchSize, int recentTrials, Random random)
{
    private readonly Queue<Example[]> _recent = new();
    private readonly List<Example> _waiting = [];
    private int _person;

    /// <summary>The groups of new examples that are now ready to be learned, each of one person.</summary>
    public List<Example[]> Add(Lesson lesson)
    {
        List<Example[]> ready = [];
        if (lesson.Person.Number != _person)
        {
            ready.AddRange(Flush());
            _recent.Clear();
            _person = lesson.Person.Number;
        }

        var examples = Example.From(lesson);
        _waiting.AddRange(examples);
        _recent.Enqueue(examples);
        if (_recent.Count > recentTrials)
        {
            _recent.Dequeue();
        }

        ready.AddRange(recentTrials > 0 || _waiting.Count >= batchSize ? Flush() : []);
        return ready;
    }

    public Example[] BatchAround(Example[] fresh)
    {
        var newest = recentTrials > 0 ? random.Draw(fresh, Math.Max(1, batchSize / 4)) : fresh;
        var earlier = _recent.SkipLast(1).SelectMany(trial => trial);
        Example[] batch = [.. newest, .. random.DrawBalanced(earlier, batchSize - newest.Length, example => (0, example.Class), newest)];

        // Batch normalisation needs two windows.
        return batch.Length > 1 ? batch : [batch[0], batch[0]];
    }

    /// <summary>Drops what is held of a person, unless an heir takes it over.</summary>
    public void Reassign(int person, int? heir)
    {
        if (person == _person)
        {
            var (recent, waiting) = (_recent.ToList(), _waiting.ToArray());
            _recent.Clear();
            _waiting.Clear();
            if (heir is { } number)
            {
                _person = number;
                recent.ForEach(trial => _recent.Enqueue(Inherited(trial)));
                _waiting.AddRange(Inherited(waiting));
            }
        }

        Example[] Inherited(Example[] examples) => Array.ConvertAll(examples, example => example with { Person = _person });
    }

    public void Save(Archive archive)
    {
        archive.Put("person", _person);
        archive.Put("trial_lengths", _recent.Select(trial => trial.Length).ToArray());
        Example.Save(archive["recent"], [.. _recent.SelectMany(trial => trial)]);
        Example.Save(archive["waiting"], _waiting);
    }

    public void Restore(Archive archive, ModelShape shape)
    {
        _person = archive.Count("person");
        _waiting.AddRange(Example.Restore(archive["waiting"], shape));
        foreach (var trial in archive.Split("trial_lengths", Example.Restore(archive["recent"], shape)).TakeLast(recentTrials))
        {
            _recent.Enqueue(trial);
        }
    }

    private Example[][] Flush()
    {
        Example[][] groups = _waiting.Count > 0 ? [[.. _waiting]] : [];
        _waiting.Clear();
        return groups;
    }
}
