using System.Text;
using OnlineBci.Recordings.Arrays;
using OnlineBci.Recordings.Files;

namespace OnlineBci.Recordings.NumPy;

/// <summary>
/// A pickle of NumPy arrays in dictionaries and lists, as DEAP comes. A pickle is a program, and this never runs one: it only collects what
/// would have been called with what, recognises the calls that make an array, and refuses a file that names anything else.
/// </summary>
internal sealed class PickleFile(SourceFile source, Stream file)
{
    private const int MaxTextBytes = 1 << 28;

    private static readonly string[] Known = ["_reconstruct", "_frombuffer", "ndarray", "dtype"];

    private readonly List<object?> _stack = [];
    private readonly Stack<int> _marks = [];
    private readonly Dictionary<long, object?> _memo = [];
    private readonly Budget _budget = new();

    public static bool Recognises(ReadOnlySpan<byte> start) => start is [0x80, >= 2 and <= 5, ..];

    public static Variable Read(SourceFile source)
    {
        using var file = source.Open();
        var pickle = new PickleFile(source, file);
        while (file.ReadByte() is var code && code != '.')
        {
            pickle._budget.Spend(0, 0);
            pickle.Step(code);
        }

        return pickle.Convert(pickle.Pop(), depth: 0);
    }

    private void Step(int code)
    {
        switch (code)
        {
            case 0x80 or 0x95: // The protocol's version; the length of a frame.
                file.ReadBytes(code == 0x80 ? 1 : 8);
                break;
            case '(':
                _marks.Push(_stack.Count);
                break;
            case 'q' or 'r' or 0x94:
                _memo[code == 0x94 ? _memo.Count : Whole(code == 'q' ? 1 : 4)] = _stack.LastOrDefault();
                break;
            case 'a' or 's' or 'e' or 'u':
                var items = code is 'e' or 'u' ? PopToMark() : Pop(code == 's' ? 2 : 1);
                (_stack.LastOrDefault() as Collection ?? throw Malformed()).Items.AddRange(items);
                break;
            case 'b':
                var state = Pop();
                (_stack.LastOrDefault() as Call ?? throw Malformed()).State = state as Collection;
                break;
            default:
                _stack.Add(Value(code));
                break;
        }
    }

    private object? Value(int code) => code switch
    {
        'N' => null,
        0x88 or 0x89 => code == 0x88 ? 1.0 : 0.0,
        'K' or 'M' => (double)Whole(code == 'K' ? 1 : 2),
        'J' => SampleType.Int32.Read(file.ReadBytes(4)),
        0x8A => (double)new System.Numerics.BigInteger(file.ReadBytes((int)Whole(1))),
        'G' => (SampleType.Float64 with { IsBigEndian = true }).Read(file.ReadBytes(8)),
        0x8C or 'X' => Encoding.UTF8.GetString(Bytes(Whole(code == 'X' ? 4 : 1))),
        'U' or 'C' or 'T' or 'B' or 0x8E or 0x96 => Pass(Whole(code is 'U' or 'C' ? 1 : code is 'T' or 'B' ? 4 : 8)),
        'h' or 'j' => _memo.GetValueOrDefault(Whole(code == 'h' ? 1 : 4)),
        '}' or ']' or ')' => new Collection([], IsDictionary: code == '}'),
        't' => new Collection(PopToMark()),
        >= 0x85 and <= 0x87 => new Collection(Pop(code - 0x84)),
        'c' => Name(Line(), Line()),
        0x93 => Pop(2) is [string module, string name] ? Name(module, name) : throw Malformed(),
        'R' => Pop(2) is [Global(var name), Collection arguments] ? new Call(name, arguments.Items) : throw Malformed(),
        < 0 => throw new EndOfStreamException(),
        _ => throw Malformed(),
    };

    // Python 3 writes bytes in protocol 2 as a call to encode some text.
    private static Global Name(string module, string name) =>
        (module.Split('.')[0] == "numpy" && Known.Contains(name)) || (module, name) == ("_codecs", "encode")
            ? new Global(name)
            : throw new InvalidDataException(
                $"it is a pickle that would call {module}.{name}. Pickles are never run; save plain arrays as NPZ.");

    private Variable Convert(object? value, int depth)
    {
        _budget.Spend(0, depth);
        return value switch
        {
            double number => Numbers.Of(number),
            string or Blob => new Text(TextOf(value)),
            Collection { IsDictionary: false } list => new Items([.. list.Items.Select(item => Convert(item, depth + 1))]),
            Collection pairs => new Struct(pairs.Items.Chunk(2).DistinctBy(pair => TextOf(pair[0]))
                .ToDictionary(pair => TextOf(pair[0]), pair => Convert(pair[^1], depth + 1))),
            Call { Name: "_reconstruct", State.Items: [_, Collection shape, Call type, var isFortran, var data] } =>
                ToArray(shape, type, isFortran is 1.0, data),
            Call { Name: "_frombuffer", Arguments: [var data, Call type, Collection shape, var order] } =>
                ToArray(shape, type, order is "F", data),
            _ => Variable.Other,
        };
    }

    private Variable ToArray(Collection sizes, Call dtype, bool isFortran, object? data)
    {
        int[] shape = [.. sizes.Items.Select(size => size is double and < int.MaxValue ? (int)(double)size : -1)];
        var bytes = data is Call { Name: "encode", Arguments: [string text, ..] } ? Encoding.Latin1.GetBytes(text) : null;
        if (NumPyFile.TypeOf(TextOf(dtype.State?.Items.ElementAtOrDefault(1)) + TextOf(dtype.Arguments.FirstOrDefault())) is not { } type)
        {
            return Variable.Other;
        }

        return (bytes?.Length ?? (data as Blob)?.Length) != Numbers.CountOf(shape) * type.Bytes ? throw Malformed()
            : data is Blob blob ? new Numbers(shape, isFortran, type, source.Open, blob.Start)
            : new Numbers(shape, isFortran, type, () => new MemoryStream(bytes!));
    }

    // Python 2 has one kind of string for text and for bytes.
    private string TextOf(object? value)
    {
        file.Position = (value as Blob)?.Start ?? 0;
        return value is Blob { Length: < 4096 } blob ? Fields.Text(Bytes(blob.Length)) : value is string or double ? $"{value}" : "";
    }

    private Blob Pass(long length) => length <= file.Length - file.Position
        ? new Blob(file.Seek(length, SeekOrigin.Current) - length, length)
        : throw new EndOfStreamException();

    private byte[] Bytes(long length)
    {
        _budget.Spend(length, 0);
        return file.ReadBytes(length <= MaxTextBytes ? (int)length : throw Malformed());
    }

    private long Whole(int bytes) => (long)Math.Min(1e18, new SampleType(NumberKind.Unsigned, bytes).Read(file.ReadBytes(bytes)));

    private string Line() =>
        string.Concat(Enumerable.Range(0, 200).Select(_ => file.ReadByte()).TakeWhile(next => next >= ' ').Select(next => (char)next));

    private object? Pop() => Pop(1)[0];

    private List<object?> PopToMark() => Pop(_stack.Count - (_marks.TryPop(out var mark) ? mark : throw Malformed()));

    private List<object?> Pop(int count)
    {
        var items = count >= 0 && count <= _stack.Count ? _stack[^count..] : throw Malformed();
        _stack.RemoveRange(_stack.Count - count, count);
        return items;
    }

    private static InvalidDataException Malformed() =>
        new("it is a pickle of more than plain arrays, or is damaged. Save the arrays as NPZ.");

    /// <summary>A dictionary's keys and values take turns.</summary>
    private sealed record Collection(List<object?> Items, bool IsDictionary = false);

    private sealed record Global(string Name);

    private sealed record Blob(long Start, long Length);

    private sealed record Call(string Name, List<object?> Arguments)
    {
        public Collection? State { get; set; }
    }
}
