using static TorchSharp.torch;

namespace OnlineBci.Learner.Training;

/// <summary>
/// A head that everyone shares, plus an offset for each person. An offset starts at zero, so a newcomer starts from what
/// everyone has taught, and it is never dropped. Remembered examples keep training their own person's offset.
/// </summary>
internal sealed class SharedPlusOwnHeads(HeadShape shape, int kept, Random random) : Heads(shape, 1, random)
{
    private const int SharedRow = 0;

    private readonly Dictionary<int, long> _rows = [];
    private readonly List<int> _latestFirst = [];

    public override void Select(int person)
    {
        if (_rows.TryAdd(person, Table.shape[0]))
        {
            Replace(cat([Table, zeros_like(Table.narrow(0, SharedRow, 1))]));
        }

        _latestFirst.Remove(person);
        _latestFirst.Insert(0, person);
    }

    public override Tensor Outputs(Tensor features, IReadOnlyList<Example> examples)
    {
        var rows = tensor(examples.Select(example => _rows[example.Person]).ToArray(), device: Shape.Device);
        return (Table[SharedRow] + Table.index_select(0, rows)).bmm(WithBias(features).unsqueeze(2)).squeeze(2);
    }

    public override Tensor CurrentView(Tensor features) => Through(HeadOf(_latestFirst[0]), features);

    public override IEnumerable<Tensor> EarlierViews(Tensor features) =>
        _latestFirst.Skip(1).Take(kept).Select(person => Through(HeadOf(person).detach(), features));

    public override (float[][] Newcomer, IReadOnlyDictionary<int, float[][]> Own) Export() =>
        (LogitRows(Table[SharedRow]), _rows.Keys.ToDictionary(person => person, person => LogitRows(HeadOf(person))));

    private Tensor HeadOf(int person) => Table[SharedRow] + Table[_rows[person]];
}
