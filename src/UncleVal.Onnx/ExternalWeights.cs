using System.Globalization;
using System.Text;
using Google.Protobuf;
using UncleVal.ModelFiles;
using static Google.Protobuf.WireFormat;

namespace UncleVal.Onnx;

/// <summary>
/// Rewrites an ONNX model so that tensors kept in other files stand in the model itself. ONNX Runtime then has no
/// reason to open a file, and only those in the model's own folder are read here. Field numbers are those of
/// onnx.proto.
/// </summary>
internal sealed class ExternalWeights
{
    /// <summary>What one part of a model zip may hold.</summary>
    private const int MostBytes = 256 << 20;

    private const int MostDepth = 64,
        RawData = 9,
        ExternalData = 13,
        DataLocation = 14;

    private readonly string? folder;
    private long size;

    private ExternalWeights(string? folder, long size) => (this.folder, this.size) = (folder, size);

    private enum Proto
    {
        Other,
        Model,
        Function,
        Graph,
        Node,
        Attribute,
        SparseTensor,
        Tensor,
    }

    /// <param name="model">A ModelProto.</param>
    /// <param name="folder">The model's folder, or null if it must already stand alone.</param>
    public static byte[] Embed(byte[] model, string? folder)
    {
        try
        {
            return new ExternalWeights(folder, model.Length).Rewrite(model, Proto.Model, 0);
        }
        catch (Exception e) when (e is InvalidProtocolBufferException or FormatException or OverflowException)
        {
            throw new UncleValException("This is not an ONNX model, or is damaged. Copy or export it again.", e);
        }
    }

    public static void RequireSmall(long bytes)
    {
        if (bytes > MostBytes)
        {
            throw new UncleValException(
                $"The model and its weights are larger than {MostBytes >> 20} MB, which no error model needs. "
                    + "Name another file."
            );
        }
    }

    /// <summary>Every way down from a model to a tensor.</summary>
    private static Proto Child(Proto parent, int field) =>
        (parent, field) switch
        {
            (Proto.Model, 25) => Proto.Function,
            (Proto.Model, 7) or (Proto.Attribute, 6 or 11) => Proto.Graph,
            (Proto.Graph, 1) or (Proto.Function, 7) => Proto.Node,
            (Proto.Node, 5) or (Proto.Function, 11) => Proto.Attribute,
            (Proto.Graph, 15) or (Proto.Attribute, 22 or 23) => Proto.SparseTensor,
            (Proto.Graph, 5) or (Proto.Attribute, 5 or 10) or (Proto.SparseTensor, 1 or 2) => Proto.Tensor,
            _ => Proto.Other,
        };

    /// <summary>Each field's number, its whole encoding, and its content if it has a length.</summary>
    private static List<(int Number, ArraySegment<byte> Whole, byte[]? Content)> Fields(byte[] message)
    {
        List<(int, ArraySegment<byte>, byte[]?)> fields = [];
        using var input = new CodedInputStream(message);
        for (int start = 0; input.ReadTag() is > 0 and uint tag; start = (int)input.Position)
        {
            byte[]? content = GetTagWireType(tag) == WireType.LengthDelimited ? input.ReadBytes().ToByteArray() : null;
            if (content is null)
                input.SkipLastField();
            fields.Add(
                (GetTagFieldNumber(tag), new ArraySegment<byte>(message, start, (int)input.Position - start), content)
            );
        }
        return fields;
    }

    private static string Text(byte[] message, int field) =>
        Encoding.UTF8.GetString(Fields(message).FindLast(f => f.Number == field).Content ?? []);

    private byte[] Rewrite(byte[] message, Proto type, int depth)
    {
        if (depth > MostDepth)
            throw new FormatException();
        using var output = new MemoryStream();
        Dictionary<string, string> external = [];
        bool isExternal = false;
        foreach ((int number, ArraySegment<byte> whole, byte[]? content) in Fields(message))
        {
            if (content is not null && Child(type, number) is not Proto.Other and Proto child)
                output.Write(new ProtoMessage().Bytes(number, Rewrite(content, child, depth + 1)).ToArray());
            else if (type != Proto.Tensor || number is not (ExternalData or DataLocation))
                output.Write(whole);
            else if (number == DataLocation)
                isExternal = whole[^1] != 0;
            else if (content is not null)
                external[Text(content, 1)] = Text(content, 2);
        }

        if (isExternal)
            output.Write(new ProtoMessage().Bytes(RawData, Read(external)).ToArray());
        return output.ToArray();
    }

    private byte[] Read(Dictionary<string, string> external)
    {
        long? Number(string key) =>
            external.TryGetValue(key, out string? text)
                ? long.Parse(text, NumberStyles.None, CultureInfo.InvariantCulture)
                : null;
        string location = external.GetValueOrDefault("location", "");
        FileInfo file = Find(location);
        long offset = Number("offset") ?? 0,
            length = Number("length") ?? (file.Length - offset);
        if (length < 0 || length > file.Length - offset)
            throw new UncleValException($"The weights file '{location}' is too short. Copy it again.");
        RequireSmall(size += length);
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
