package org.graupel.fetchers.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.z.ZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.LZMAInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * The compression formats that libarchive reads, each detected by its first bytes and read as
 * leniently as libarchive does. {@link org.graupel.http.NarCompression} has the few that are chosen
 * by name, and can write them.
 */
enum Compression {
  GZIP("\\x1f\\x8b\\x08"),
  BZIP2("BZh[1-9](1AY&SY|\\x17rE8P\\x90)"),
  XZ("\\xfd7zXZ\\x00"),
  ZSTD("\\(\\xb5/\\xfd"),
  LZIP("LZIP[\\x00\\x01]"),
  LZ4("\\x04\"M\\x18"),
  LEGACY_LZ4("\\x02!L\\x18"),
  UUENCODE("begin(-base64)? [0-7]{3} [^\\x00\\n]+\\n"),
  COMPRESS("\\x1f\\x9d"),
  /**
   * Raw LZMA has no magic number. We match a round dictionary size, with either the usual
   * properties or an unknown length.
   */
  LZMA("[\\x5d\\x5e]\\x00(?!\\x00{3})|[\\x00-\\xe0]\\x00(?!\\x00{3}).{3}\\xff{8}");

  static final int MAX_DICTIONARY_BYTES = 1 << 30;

  /** Zstandard and LZ4 share these frames, which hold no data. */
  private static final Pattern SKIPPABLE = Pattern.compile("[P-_]\\*M\\x18");

  private final Pattern magic;

  Compression(String magic) {
    this.magic = Pattern.compile(magic, Pattern.DOTALL);
  }

  /** Null if what follows is not compressed. */
  static @Nullable Compression of(BufferedInputStream in) throws IOException {
    while (SKIPPABLE.matcher(peek(in, 4)).matches()) {
      new LimitedInput(in, Integer.toUnsignedLong(littleEndian(in, 8).getInt(4)), true).drain();
    }
    String start = peek(in, 256);
    for (Compression each : values()) {
      if (each.magic.matcher(start).lookingAt()) {
        return each;
      }
    }
    return null;
  }

  /** Returns the next bytes as Latin-1 text, without consuming them. */
  static String peek(BufferedInputStream in, int count) throws IOException {
    in.mark(count);
    String start = new String(in.readNBytes(count), ISO_8859_1);
    in.reset();
    return start;
  }

  static ByteBuffer littleEndian(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  static void requireZstd() throws IOException {
    if (!ZstdUtils.isZstdCompressionAvailable()) {
      throw new IOException("reading zstd needs the artifact com.github.luben:zstd-jni");
    }
  }

  InputStream decode(BufferedInputStream in) {
    return new Members(this, in);
  }

  private InputStream openMember(BufferedInputStream in) throws IOException {
    return switch (this) {
      case GZIP -> new GZIPInputStream(in, 1 << 16);
      case BZIP2 -> new BZip2CompressorInputStream(in, false);
      case XZ -> new XZInputStream(in, MAX_DICTIONARY_BYTES >> 10);
      case LZMA -> new LZMAInputStream(in, MAX_DICTIONARY_BYTES >> 10);
      case COMPRESS -> new ZCompressorInputStream(in, MAX_DICTIONARY_BYTES >> 10);
      case LZ4 -> new FramedLZ4CompressorInputStream(in, false);
      case LEGACY_LZ4 -> openLegacyBlock(in);
      case LZIP -> openLzip(in);
      case UUENCODE -> new UuInput(in);
      case ZSTD -> {
        requireZstd();
        yield new ZstdCompressorInputStream(in);
      }
    };
  }

  /** The old format of LZ4 is its magic number, and then blocks with their lengths. */
  private static InputStream openLegacyBlock(BufferedInputStream in) throws IOException {
    if (LEGACY_LZ4.magic.matcher(peek(in, 4)).matches()) {
      in.skipNBytes(4);
    }
    long length = Integer.toUnsignedLong(littleEndian(in, 4).getInt());
    return new BlockLZ4CompressorInputStream(new LimitedInput(in, length, true));
  }

  private static InputStream openLzip(InputStream in) throws IOException {
    ByteBuffer header = littleEndian(in, 6);
    int exponent = header.get(5) & 0x1f;
    if (exponent < 12 || exponent > 29) {
      throw new IOException("invalid dictionary size");
    }
    CheckedInputStream data =
        new CheckedInputStream(
            new LZMAInputStream(in, -1, (byte) 0x5d, 1 << exponent), new CRC32());
    return new AbstractBulkInputStream() {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = data.read(bytes, offset, length);
        if (count < 0
            && littleEndian(in, header.get(4) == 0 ? 12 : 20).getInt()
                != (int) data.getChecksum().getValue()) {
          throw new IOException("wrong checksum");
        }
        return count;
      }
    };
  }

  private boolean hasAnotherMember(BufferedInputStream in) throws IOException {
    return switch (this) {
      case BZIP2, LZIP, LZ4 -> of(in) == this;
      case LEGACY_LZ4 -> !peek(in, 4).matches("\0*");
      // The other decoders go on to the next member themselves.
      default -> false;
    };
  }

  /** Joins concatenated members. What follows the last, such as padding, is ignored. */
  private static final class Members extends AbstractBulkInputStream {
    private final Compression compression;
    private final BufferedInputStream in;
    private @Nullable InputStream member;
    private boolean ended;

    Members(Compression compression, BufferedInputStream in) {
      this.compression = compression;
      this.in = in;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      try {
        while (!ended) {
          member = member == null ? compression.openMember(in) : member;
          int count = member.read(bytes, offset, length);
          if (count >= 0) {
            return count;
          } else if (compression.hasAnotherMember(in)) {
            member = null;
          } else {
            ended = true;
          }
        }
        return -1;
      } catch (EOFException e) {
        throw e;
      } catch (IOException e) {
        // The decoders share no exception class for truncated input, so match on the message.
        if (String.valueOf(e.getMessage())
            .matches("(?is).*(truncated|premature|unexpected end).*")) {
          throw (EOFException) new EOFException().initCause(e);
        }
        String name = compression.name().toLowerCase(Locale.ROOT).replace('_', ' ');
        throw new IOException("cannot decompress its " + name + " data: " + e.getMessage(), e);
      }
    }

    @Override
    public void close() throws IOException {
      try (in) {
        if (member != null) {
          member.close();
        }
      }
    }
  }
}
