using System.Runtime.InteropServices;
using UncleVal.Splits;

namespace UncleVal.Search;

/// <summary>An object's figures, with its id.</summary>
internal readonly record struct ObjectStatistics(ObjectKey Id, ObjectFigures Figures)
{
    /// <summary>Reads what <see cref="Write"/> wrote in another process of the same job.</summary>
    public static ObjectStatistics Read(BinaryReader reader)
    {
        var id = new ObjectKey(reader.ReadInt64(), reader.ReadBoolean() ? reader.ReadString() : null);
        ObjectFigures figures = default;
        reader.ReadExactly(MemoryMarshal.AsBytes(new Span<ObjectFigures>(ref figures)));
        return new ObjectStatistics(id, figures);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id.Number);
        writer.Write(Id.Text is not null);
        if (Id.Text is not null)
            writer.Write(Id.Text);
        writer.Write(MemoryMarshal.AsBytes([Figures]));
    }
}
