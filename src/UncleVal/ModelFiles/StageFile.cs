using System.Text.Json;
using UncleVal.Pipelines;
using UncleVal.Splits;

namespace UncleVal.ModelFiles;

/// <summary>
/// What one stage stores in a model zip: named parts, and a manifest with the format version, the kind of stage and
/// each part's checksum. The parts are data only.
/// </summary>
/// <param name="kind">Tells <see cref="StageLoader"/> which transformer to make.</param>
internal sealed class StageFile(string kind)
{
    /// <summary>The newest version that can be read.</summary>
    public const int FormatVersion = 3;

    private const string ManifestName = "uncleval.json";
    private const int MaxPartBytes = 256 << 20;
    private const int MaxParts = 16;

    private readonly Dictionary<string, byte[]> parts = [];

    public string Kind => kind;

    /// <summary>A stage that needs nothing newer is written as version 1, which earlier releases read too.</summary>
    public int Version { get; set; } = 1;

    public byte[] this[string name]
    {
        get => parts.GetValueOrDefault(name) ?? throw Damaged($"it has no '{name}'");
        set => parts[name] = value;
    }

    public static UncleValException Damaged(string cause, Exception? inner = null) =>
        new($"The model is damaged: {cause}. Copy the file again, or train again.", inner);

    /// <param name="open">A part's bytes, or null when it is absent.</param>
    public static StageFile Read(Func<string, byte[]?> open)
    {
        byte[] Required(string name) => open(name) ?? throw Damaged($"it has no '{name}'");
        return Parse(ManifestName, Required(ManifestName), manifest =>
        {
            int version = manifest.GetProperty("formatVersion").GetInt32();
            if (version > FormatVersion)
            {
                throw new UncleValException(
                    "The model was saved by a newer UncleVal: "
                        + $"its format version is {version}, and this one reads up to {FormatVersion}. "
                        + "Upgrade UncleVal."
                );
            }

            var file = new StageFile(manifest.Text("kind")) { Version = version };
            foreach (JsonProperty part in manifest.GetProperty("checksums").EnumerateObject())
            {
                if (file.parts.Count == MaxParts || !file.parts.TryAdd(part.Name, Required(part.Name)))
                    throw Damaged("its list of parts is wrong");
                if (FarmHash.Fingerprint32(file[part.Name]) != part.Value.GetUInt32())
                    throw Damaged($"'{part.Name}' does not match its checksum");
            }
            return file;
        });
    }

    /// <summary>
    /// Grows with the bytes that really arrive, whatever size the zip claims, and gives up at a limit.
    /// </summary>
    public static byte[] ReadBounded(Stream stream, string name)
    {
        using var bytes = new MemoryStream();
        Span<byte> buffer = stackalloc byte[4096];
        while (stream.Read(buffer) is > 0 and int read)
        {
            if (bytes.Length + read > MaxPartBytes)
                throw Damaged($"'{name}' is larger than {MaxPartBytes >> 20} MB");
            bytes.Write(buffer[..read]);
        }
        return bytes.ToArray();
    }

    public void Write(Action<string, byte[]> store)
    {
        store(
            ManifestName,
            ToJson(json =>
            {
                json.WriteNumber("formatVersion", Version);
                json.WriteString("kind", kind);
                json.WriteStartObject("checksums");
                foreach ((string name, byte[] bytes) in parts)
                    json.WriteNumber(name, FarmHash.Fingerprint32(bytes));
                json.WriteEndObject();
            })
        );
        foreach ((string name, byte[] bytes) in parts)
            store(name, bytes);
    }

    public bool Has(string name) => parts.ContainsKey(name);

    /// <summary>Adds a binary part.</summary>
    public StageFile WithBinary(string name, Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var writer = new BinaryWriter(bytes))
            write(writer);
        this[name] = bytes.ToArray();
        return this;
    }

    /// <summary>Reads a binary part. Whatever is wrong with it is reported as damage.</summary>
    public T GetBinary<T>(string name, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(this[name]));
        try
        {
            return read(reader);
        }
        catch (Exception e) when (e is IOException or FormatException)
        {
            throw Damaged($"'{name}' cannot be read", e);
        }
    }

    /// <summary>Adds a part that is one JSON object.</summary>
    public StageFile With(string name, Action<Utf8JsonWriter> writeMembers)
    {
        this[name] = ToJson(writeMembers);
        return this;
    }

    /// <summary>Reads a JSON part. Whatever is wrong with it is reported as damage.</summary>
    public T Get<T>(string name, Func<JsonElement, T> read) => Parse(name, this[name], read);

    private static byte[] ToJson(Action<Utf8JsonWriter> writeMembers)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }
        return bytes.ToArray();
    }

    private static T Parse<T>(string name, byte[] bytes, Func<JsonElement, T> read)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(bytes);
            return read(document.RootElement);
        }
        catch (Exception e)
            when (e
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
            )
        {
            throw Damaged($"'{name}' cannot be read", e);
        }
    }
}
