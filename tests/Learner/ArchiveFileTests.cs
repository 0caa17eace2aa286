using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using OnlineBci.Learner.Storage;

namespace OnlineBci.Tests.Learner;

public class ArchiveFileTests
{
    private static readonly ArchiveFile Format = new("test", version: 2);
    private static readonly byte[] Sample = Write(SampleArchive());

    public static byte[] Write(Archive archive)
    {
        using var file = new MemoryStream();
        Format.Write(file, """{"a": "b"}""", archive);
        return file.ToArray();
    }

    public static Archive Read(byte[] bytes) => Format.Read(new MemoryStream(bytes)).Archive;

    /// <summary>Gives changed bytes the checksum that they now have, so that the reader gets past it.</summary>
    public static byte[] Resealed(byte[] bytes)
    {
        if (bytes.AsSpan().IndexOf("\"sha256\":\""u8) is >= 0 and var key && key + 74 <= bytes.Length)
        {
            bytes.AsSpan(key + 10, 64).Fill((byte)'0');
            Encoding.ASCII.GetBytes(Convert.ToHexStringLower(SHA256.HashData(bytes)), bytes.AsSpan(key + 10));
        }

        return bytes;
    }

    [Fact]
    public void The_file_is_laid_out_as_safetensors_asks()
    {
        var length = (int)BitConverter.ToInt64(Sample);
        var header = JsonDocument.Parse(Sample.AsMemory(8, length)).RootElement;
        var tensors = header.EnumerateObject().Where(field => field.Name != "__metadata__").ToList();
        var offsets = tensors.SelectMany(field => field.Value.GetProperty("data_offsets").Deserialize<int[]>()!).ToList();

        Assert.Equal((0, (byte)'{'), (length % 8, Sample[8]));
        Assert.All(
            header.GetProperty("__metadata__").EnumerateObject(), field => Assert.Equal(JsonValueKind.String, field.Value.ValueKind));
        Assert.Equal([0, .. offsets.Where((_, i) => i % 2 == 1)], [.. offsets.Where((_, i) => i % 2 == 0), Sample.Length - 8 - length]);
        Assert.Equal("""{"dtype":"F32","shape":[2,3],"data_offsets":[24,48]}""", $"{header.GetProperty("a.rows")}");
        Assert.Equal(4f, BitConverter.ToSingle(Sample, 8 + length + 24 + 12));
        Assert.Equal(Sample, Resealed([.. Sample]));
    }

    [Fact]
    public void What_is_written_is_read()
    {
        var archive = Read(Sample);
        Assert.Equal([[1, 2, 3], [4, 5, 6]], archive["a"].Rows<float>("rows", 3));
        Assert.Equal((7, -0.5), (archive.Number("number"), archive.Vector<double>("vector", 2)[1]));
        Assert.Empty(archive.Rows<int>("none", 9));
        Assert.Contains("a.rows", Assert.Throws<InvalidDataException>(() => archive["a"].Rows<float>("rows", 4)).Message);
    }

    [Fact]
    public void Every_changed_bit_and_every_cut_is_noticed()
    {
        for (var bit = 0; bit < 8 * Sample.Length; bit++)
        {
            byte[] changed = [.. Sample];
            changed[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.True(Record.Exception(() => Read(changed)) is InvalidDataException or NewerFormatException, $"bit {bit}");
        }

        Assert.All(Enumerable.Range(0, Sample.Length), length => Assert.Throws<InvalidDataException>(() => Read(Sample[..length])));
    }

    [Fact]
    public void A_newer_version_is_told_from_damage() =>
        Assert.Throws<NewerFormatException>(() => new ArchiveFile("test", version: 1).Read(new MemoryStream(Sample)));

    [Fact]
    public void Mutations_behind_a_valid_checksum_are_read_or_refused_within_bounded_memory()
    {
        for (var seed = 0; seed < 5000; seed++)
        {
            var (bytes, before) = (Resealed(Seeded.Mutate(Sample, seed)), GC.GetAllocatedBytesForCurrentThread());
            Assert.True(Record.Exception(() => Read(bytes)) is null or InvalidDataException or NewerFormatException, $"seed {seed}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        }
    }

    [Fact]
    public void A_value_that_is_not_finite_is_never_put_down() =>
        Assert.Throws<ArithmeticException>(() => new Archive().Put("weights", [1, float.NaN]));

    private static Archive SampleArchive()
    {
        var archive = new Archive();
        archive["a"].PutRows<float>("rows", [[1, 2, 3], [4, 5, 6]]);
        archive.PutRows<int>("none", []);
        archive.Put("number", 7);
        archive.Put("vector", [1.5, -0.5]);
        return archive;
    }
}
