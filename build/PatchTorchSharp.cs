#nullable enable
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using Microsoft.Build.Framework;

/// <summary>
/// Copies a 64-bit little-endian ELF library, marking one required symbol version as weak, so that the dynamic
/// linker loads it where that version is missing. Offsets are those of Elf64_Ehdr, Shdr, Verneed and Vernaux in elf.h.
/// </summary>
public sealed class WeakenSymbolVersion : Microsoft.Build.Utilities.Task
{
    private const uint VersionNeedSection = 0x6ffffffe;
    private const byte WeakFlag = 2;

    [Required]
    public string Source { get; set; } = "";

    [Required]
    public string Destination { get; set; } = "";

    [Required]
    public string Version { get; set; } = "";

    public override bool Execute()
    {
        var elf = File.ReadAllBytes(Source);
        if (!elf.Take(6).SequenceEqual(new byte[] { 0x7f, (byte)'E', (byte)'L', (byte)'F', 2, 1 }))
        {
            Log.LogError("{0} is not a 64-bit little-endian ELF library.", Source);
            return false;
        }

        foreach (var entry in EntriesNamingVersion(elf).ToList())
        {
            elf[entry + 4] |= WeakFlag;
        }

        if (!File.Exists(Destination) || !File.ReadAllBytes(Destination).SequenceEqual(elf))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Destination));
            // Output folders hold hard links to the old file, and a running program may have it mapped.
            File.Delete(Destination);
            File.WriteAllBytes(Destination, elf);
        }

        return true;
    }

    private IEnumerable<int> EntriesNamingVersion(byte[] elf)
    {
        int Half(int at) => BitConverter.ToUInt16(elf, at);
        int Word(int at) => BitConverter.ToInt32(elf, at);
        int Offset(int at) => checked((int)BitConverter.ToInt64(elf, at));
        int Section(int index) => Offset(0x28) + index * Half(0x3a);
        string Text(int at) => Encoding.ASCII.GetString(elf, at, Array.IndexOf(elf, (byte)0, at) - at);

        foreach (var section in Enumerable.Range(0, Half(0x3c)).Select(Section).Where(s => Word(s + 4) == VersionNeedSection))
        {
            var strings = Offset(Section(Word(section + 0x28)) + 0x18);
            var library = Offset(section + 0x18);
            for (var libraries = Word(section + 0x2c); libraries > 0; libraries--, library += Word(library + 12))
            {
                var entry = library + Word(library + 8);
                for (var entries = Half(library + 2); entries > 0; entries--, entry += Word(entry + 12))
                {
                    if (Text(strings + Word(entry + 8)) == Version)
                    {
                        yield return entry;
                    }
                }
            }
        }
    }
}
