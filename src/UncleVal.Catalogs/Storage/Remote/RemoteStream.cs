namespace UncleVal.Storage.Remote;

/// <summary>A remote file as a stream, which reads further ahead the longer it is read in order.</summary>
internal sealed class RemoteStream(RemoteFile file) : ReadOnlyStream
{
    public const int MaxRequestBytes = 16 << 20;

    /// <summary>A little more than is asked for brings small neighbouring columns in the same request.</summary>
    private readonly long smallestRequest = Math.Clamp(file.Length / 1000, 1 << 12, 1 << 18);
    private long runStart;
    private long runEnd;

    public override bool CanSeek => true;

    public override long Length => file.Length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty || Position >= Length)
            return 0;
        if (Position != runEnd)
            runStart = Position;
        long wanted = Math.Max(Math.Max(buffer.Length, smallestRequest), (Position - runStart) / 2);
        ReadOnlySpan<byte> bytes = file.Read(Position, (int)Math.Min(wanted, MaxRequestBytes)).Span;
        int count = Math.Min(bytes.Length, buffer.Length);
        bytes[..count].CopyTo(buffer);
        runEnd = Position += count;
        return count;
    }
}
