using OnlineBci.Learner;
using OnlineBci.Learner.Inference;
using OnlineBci.Streaming;
using OnlineBci.Streaming.Signal;

namespace OnlineBci.Decoding.Evaluation;

/// <summary>Holds the held-out data, and shows it only to frozen decoders.</summary>
internal sealed class Examiner : IDisposable
{
    private readonly Dictionary<string, HeldOutRecording[]> _recordings = [];
    private readonly Workspace _workspace = new();

    public IReadOnlyList<HeldOutRecording> RecordingsOf(Subject subject, FrozenDecoder decoder)
    {
        if (!_recordings.TryGetValue(subject.Name, out var recordings))
        {
            _recordings[subject.Name] =
                recordings = [.. subject.HeldOut.Select(recording => new HeldOutRecording(recording, decoder.Setup))];
        }

        return recordings.Any(recording => recording.Trials.Count > 0)
            ? recordings
            : throw new InputException($"The held-out recordings of {subject.Name} have no trial of the classes. Check the preset's cues.");
    }

    public Score Score(Subject subject, FrozenDecoder decoder, PeopleMode people, Func<Segment, Segment>? corrupt = null)
    {
        var answers = RecordingsOf(subject, decoder).SelectMany(recording => Answers(recording, decoder, PersonOf(recording), corrupt));
        return Evaluation.Score.Of([.. answers], decoder.Setup.Settings.Classes.Count);

        Person PersonOf(HeldOutRecording recording) =>
            people == PeopleMode.Known ? decoder.Find(subject.Name)!.Person : decoder.Identify(recording.Signatures).Person;
    }

    public void Dispose() => _workspace.Dispose();

    private IEnumerable<Answer> Answers(
        HeldOutRecording recording, FrozenDecoder decoder, Person person, Func<Segment, Segment>? corrupt) =>
        recording.Trials.Chunk(8).SelectMany(trials =>
        {
            var windows =
                trials.SelectMany(trial => decoder.Setup.Framing.WindowsOf(trial.Signal)).Select(corrupt ?? (window => window)).ToList();
            var answers = decoder.LogProbabilities(windows, person, _workspace).Chunk(windows.Count / trials.Length);
            return trials.Zip(answers, (trial, answer) => new Answer(trial.Cue.Class, answer));
        });
}
