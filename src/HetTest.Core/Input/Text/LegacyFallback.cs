using System.Text;

namespace HetTest.Core.Input.Text;

/// <summary>Reads the bytes that are not UTF-8 in the legacy code page.</summary>
internal sealed class LegacyFallback : DecoderFallback
{
    /// <summary>For a file to which programs have written in both.</summary>
    public static Encoding MixedUtf8 { get; } =
        Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new LegacyFallback());

    /// <summary>A broken sequence has up to three bytes.</summary>
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement();

    private sealed class Replacement : DecoderFallbackBuffer
    {
        private readonly Encoding legacy = Encodings.Legacy;
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            text = legacy.GetString(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            if (next == 0) return false;
            next--;
            return true;
        }
    }
}
