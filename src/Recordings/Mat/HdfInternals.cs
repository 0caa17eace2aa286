using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace OnlineBci.Recordings.Mat;

/// <summary>What PureHDF 2.2 knows and does not make public. The tests of MAT 7.3 fail if an upgrade moves any of it.</summary>
internal static class HdfInternals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>What a reference to it holds.</summary>
    public static ulong Address(this IH5Object item) => (ulong)Get(Get(item, "Reference")!, "Value")!;

    /// <summary>HDF5 can keep a variable in any other file on the machine, and PureHDF follows it there.</summary>
    public static bool IsOutside(this IH5Object item, NativeFile file) =>
        !ReferenceEquals(Get(item, "Context"), Get(file, "Context"))
        || (item is IH5Dataset dataset
            && (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || Get(dataset, "InternalExternalFileList") is not null));

    private static object? Get(object owner, string name) => owner.GetType().GetProperty(name, Any)!.GetValue(owner);
}
