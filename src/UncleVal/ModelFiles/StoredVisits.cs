using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Visits;

namespace UncleVal.ModelFiles;

/// <summary>
/// Visits and their coefficients as little-endian binary parts of a stage. docs/stored-formats.md has the layout.
/// </summary>
internal static class StoredVisits
{
    private const string ScalesName = "visits.bin";

    /// <summary>Adds a model, and its visit scales if it has any.</summary>
    public static StageFile With(this StageFile file, FittedErrors errors)
    {
        file.Version = Math.Max(file.Version, 2);
        file.With(errors.Model.Spec, errors.Model.Parameters.All);
        if (errors.Visits is { } scales)
        {
            file.WithBinary(ScalesName, writer =>
            {
                writer.Write(scales.Index);
                writer.Write(scales.Terms);
            });
        }
        return file;
    }

    public static FittedErrors GetErrors(this StageFile file)
    {
        Model model = file.GetModel();
        if (!file.Has(ScalesName))
            return new FittedErrors(model);
        return file.GetBinary(ScalesName, reader =>
        {
            VisitIndex index = reader.ReadVisitIndex();
            VisitTerms terms = reader.ReadVisitTerms(index, VisitScales.TermCount);
            return new FittedErrors(model, new VisitScales(index, terms, model.Spec.Image));
        });
    }

    public static void Write(this BinaryWriter writer, VisitIndex index)
    {
        writer.Write(index.Matching.ById);
        writer.Write((byte)index.Matching.Parts);
        writer.Write(index.Matching.TimeTolerance);
        writer.WriteList<string>(index.Bands, writer.Write);
        writer.WriteList(index.Visits, visit =>
        {
            writer.Write(visit.Id);
            writer.Write(visit.Start);
            writer.Write(visit.End);
            writer.Write(visit.Band);
            writer.Write(visit.Stars);
            writer.Write(visit.Ra);
            writer.Write(visit.Dec);
            writer.Write(visit.Radius);
            writer.Write(visit.ImageCount);
        });
        writer.WriteList(index.Images, image =>
        {
            writer.Write(image.Part);
            writer.Write(image.Start);
            writer.Write(image.End);
        });
    }

    public static VisitIndex ReadVisitIndex(this BinaryReader reader)
    {
        var matching = new VisitMatching(reader.ReadBoolean(), (VisitParts)reader.ReadByte(), reader.ReadDouble());
        string[] bands = reader.ReadList(reader.ReadString);
        Visit[] visits = reader.ReadList(() =>
            new Visit(
                reader.ReadInt64(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadSingle(),
                reader.ReadSingle(),
                reader.ReadSingle(),
                reader.ReadInt32()
            )
        );
        VisitImage[] images = reader.ReadList(() =>
            new VisitImage(reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble())
        );

        Require(Enum.IsDefined(matching.Parts) && matching.TimeTolerance is >= 0 and <= VisitIndex.MaxDuration);
        Require(bands.Length <= ModelSpec.MaxBands && visits.Length + images.Length <= VisitIndex.MaxSlots);
        Require(visits.All(visit => (uint)visit.Band < bands.Length && visit.ImageCount >= 0));
        Require(visits.Sum(visit => (long)visit.ImageCount) == images.Length);
        Require(matching.ById || images.All(image => image.End - image.Start <= VisitIndex.MaxDuration));
        return new VisitIndex(matching, bands, visits, images);
    }

    public static void Write(this BinaryWriter writer, VisitTerms terms)
    {
        writer.WriteList<int>(terms.Terms, writer.Write);
        writer.WriteList<float>(terms.Means, writer.Write);
        writer.WriteList<float>(terms.Covariances, writer.Write);
    }

    public static VisitTerms ReadVisitTerms(this BinaryReader reader, VisitIndex index, int termCount)
    {
        var terms = new VisitTerms(
            reader.ReadList(reader.ReadInt32),
            reader.ReadList(reader.ReadSingle),
            reader.ReadList(reader.ReadSingle)
        );
        Require(terms.Terms.Length <= termCount && terms.Terms.All(term => (uint)term < termCount));
        Require(terms.Means.Length == index.SlotCount * terms.Terms.Length);
        Require(terms.Means.All(float.IsFinite) && terms.Covariances.All(float.IsFinite));
        Require(terms.Covariances.Length == 0 || terms.Covariances.Length == index.SlotCount * terms.TriangleSize);
        return terms;
    }

    /// <summary>The number of items, and then each of them.</summary>
    public static void WriteList<T>(this BinaryWriter writer, ReadOnlySpan<T> items, Action<T> write)
    {
        writer.Write(items.Length);
        foreach (T item in items)
            write(item);
    }

    /// <summary>
    /// Every item takes at least a byte, so a damaged count cannot ask for much more memory than the part has.
    /// </summary>
    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        int count = reader.ReadInt32();
        Require(count >= 0 && count <= reader.BaseStream.Length - reader.BaseStream.Position);
        List<T> items = [];
        while (items.Count < count)
            items.Add(read());
        return [.. items];
    }

    /// <summary>A failure is reported as damage to the part.</summary>
    public static void Require(bool condition)
    {
        if (!condition)
            throw new FormatException();
    }
}
