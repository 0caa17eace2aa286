using System.Numerics.Tensors;

namespace OnlineBci.Learner.Tangent;

/// <summary>Arithmetic that returns a new array.</summary>
internal static class Vectors
{
    public static float[] Sum(float[] a, float[] b)
    {
        var sum = new float[a.Length];
        TensorPrimitives.Add(a, b, sum);
        return sum;
    }

    public static float[] Difference(float[] a, float[] b)
    {
        var difference = new float[a.Length];
        TensorPrimitives.Subtract(a, b, difference);
        return difference;
    }

    public static float[] Mean(float[][] vectors)
    {
        var mean = new float[vectors[0].Length];
        Array.ForEach(vectors, vector => TensorPrimitives.MultiplyAdd(vector, 1f / vectors.Length, mean, mean));
        return mean;
    }
}
