using System.Numerics.Tensors;
using OnlineBci.Learner.Storage;

namespace OnlineBci.Learner.Tangent;

/// <summary>One row of weights per class.</summary>
internal sealed class LinearWeights(float[][] rows)
{
    public LinearWeights(int classes, int features)
        : this([.. Enumerable.Range(0, classes).Select(_ => new float[features])])
    {
    }

    public int Features => rows[0].Length;

    public static LinearWeights Restore(Archive archive, string name, int classes, int? features = null)
    {
        var all = archive.Vector<float>(name, (long)classes * features);
        return all.Length > 0 && all.Length % classes == 0 ? new([.. all.Chunk(all.Length / classes)]) : throw archive.Misfit(name);
    }

    public void Save(Archive archive, string name)
    {
        var all = new float[rows.Length * Features];
        for (var k = 0; k < rows.Length; k++)
        {
            rows[k].CopyTo(all, k * Features);
        }

        archive.Put(name, all);
    }

    public float[] Logits(float[] features) => Array.ConvertAll(rows, row => TensorPrimitives.Dot<float>(row, features));

    /// <summary>W += scale · step ⊗ features.</summary>
    public void Add(float[] step, float[] features, float scale)
    {
        for (var k = 0; k < rows.Length; k++)
        {
            TensorPrimitives.MultiplyAdd(features, scale * step[k], rows[k], rows[k]);
        }
    }

    public LinearWeights Plus(LinearWeights other) => new([.. rows.Select((row, k) => Vectors.Sum(row, other.Row(k)))]);

    public LinearWeights Copy() => new([.. rows.Select(row => row.ToArray())]);

    public float[] Row(int k) => rows[k];
}
