using System.Globalization;
using Google.Protobuf;
using UncleVal.Exporting;

namespace UncleVal.Onnx;

/// <summary>
/// Rewrites an ONNX model so that tensors kept in other files stand in the model itself. ONNX Runtime then has no
/// reason to open a file, and only those in the model's own folder are read here.
/// </summary>
internal sealed class ExternalWeights
{
    /// <summary>What one part of a model zip may hold.</summary>
    private const int MaxBytes = 256 << 20;

    private readonly string? folder;
    private long size;

    private ExternalWeights(string? folder, long size)
    {
        this.folder = folder;
        this.size = size;
    }

    /// <param name="bytes">An ONNX file's content.</param>
    /// <param name="folder">The model's folder, or null if it must already stand alone.</param>
    public static byte[] Embed(byte[] bytes, string? folder)
    {
        try
        {
            ModelProto model = ModelProto.Parser.ParseFrom(bytes);
            TensorProto[] external = [.. Tensors(model).Where(tensor => tensor.DataLocation != 0)];
            var weights = new ExternalWeights(folder, bytes.Length);
            foreach (TensorProto tensor in external)
            {
                tensor.RawData = UnsafeByteOperations.UnsafeWrap(weights.Read(tensor));
                tensor.ExternalData.Clear();
                tensor.ClearDataLocation();
            }
            return external.Length == 0 ? bytes : model.ToByteArray();
        }
        catch (Exception e) when (e is InvalidProtocolBufferException or FormatException or OverflowException)
        {
            throw new UncleValException("This is not an ONNX model, or is damaged. Copy or export it again.", e);
        }
    }

    public static void RequireSmall(long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new UncleValException(
                $"The model and its weights are larger than {MaxBytes >> 20} MB, which no error model needs. "
                    + "Name another file."
            );
        }
    }

    /// <summary>The tensors in a message or a list of messages, at any depth.</summary>
    private static IEnumerable<TensorProto> Tensors(object? value) =>
        value switch
        {
            TensorProto tensor => [tensor],
            IMessage message => message
                .Descriptor.Fields.InFieldNumberOrder()
                .SelectMany(field => Tensors(field.Accessor.GetValue(message))),
            IEnumerable<IMessage> list => list.SelectMany(Tensors),
            _ => [],
        };

    private byte[] Read(TensorProto tensor)
    {
        string? Text(string key) => tensor.ExternalData.LastOrDefault(entry => entry.Key == key)?.Value;
        long? Number(string key) =>
            Text(key) is { } text ? long.Parse(text, NumberStyles.None, CultureInfo.InvariantCulture) : null;

        string location = Text("location") ?? "";
        FileInfo file = Find(location);
        long offset = Number("offset") ?? 0;
        long length = Number("length") ?? (file.Length - offset);
        if (length < 0 || length > file.Length - offset)
            throw new UncleValException($"The weights file '{location}' is too short. Copy it again.");
        size += length;
        RequireSmall(size);
        if (length == 0)
            return [];

        byte[] bytes = new byte[length];
        using FileStream stream = file.OpenRead();
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private FileInfo Find(string location)
    {
        UncleValException Outside() =>
            new(
                $"The model keeps its weights in '{location}', which is a link or is outside its own folder. "
                    + "Only plain files in that folder are read."
            );
        if (folder is null || Path.IsPathRooted(location) || location.Contains('\0', StringComparison.Ordinal))
            throw Outside();

        string path = folder;
        foreach (string part in location.Split('/', '\\'))
        {
            path = Path.Join(path, part);
            if (part == ".." || (part is not ("" or ".") && new FileInfo(path).LinkTarget is not null))
                throw Outside();
        }
        return new FileInfo(path) is { Exists: true } file
            ? file
            : throw new UncleValException(
                $"The model keeps its weights in '{location}', which is missing. Put that file beside the model."
            );
    }
}
