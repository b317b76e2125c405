package org.graupel.http;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.decoder.BrotliInputStream;
import com.aayushatharva.brotli4j.encoder.BrotliOutputStream;
import com.aayushatharva.brotli4j.encoder.Encoder;
import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.graupel.store.StoreException;
import org.tukaani.xz.BasicArrayCache;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;

/**
 * How a cache or a server packs a file. Each library sits in a class of its own, and loads on first
 * use.
 */
public enum NarCompression {
  NONE("none", ""),
  XZ("xz", ".xz"),
  ZSTD("zstd", ".zst"),
  BZIP2("bzip2", ".bz2"),
  GZIP("gzip", ".gz"),
  BROTLI("br", ".br");

  /** Stands for a method's own default level. */
  public static final int USUAL = -1;

  /** The highest preset needs 65 MiB, and a header must not claim the whole heap. */
  private static final int XZ_MEMORY_LIMIT = 300 << 20;

  public final String label;
  public final String suffix;

  NarCompression(String label, String suffix) {
    this.label = label;
    this.suffix = suffix;
  }

  static Optional<NarCompression> find(String label) {
    return Arrays.stream(values()).filter(method -> method.label.equals(label)).findFirst();
  }

  public static NarCompression named(String label) {
    return find(label)
        .orElseThrow(
            () ->
                new StoreException(
                    "unknown compression method '"
                        + label
                        + "'; there are none, xz, zstd, bzip2, gzip and br"));
  }

  public InputStream decompress(InputStream in) throws IOException {
    try {
      return switch (this) {
        case NONE -> in;
        case XZ -> {
          InputStream quick = NativeXzInputStream.open(in, XZ_MEMORY_LIMIT);
          yield quick != null ? quick : Xz.reader(new BufferedInputStream(in));
        }
        case ZSTD -> Zstd.reader(in);
        case BZIP2 -> Bzip2.reader(new BufferedInputStream(in));
        case GZIP -> new GZIPInputStream(in, 1 << 16);
        case BROTLI -> Brotli.reader(in);
      };
    } catch (LinkageError e) {
      throw unavailable(e);
    }
  }

  /** The size of what is to come lets a small file do with little memory. */
  public OutputStream compress(OutputStream out, int level, long size) throws IOException {
    try {
      return switch (this) {
        case NONE -> out;
        case XZ -> Xz.writer(out, level == USUAL ? 6 : level, size);
        case ZSTD -> Zstd.writer(out, level == USUAL ? 3 : level);
        case BZIP2 -> Bzip2.writer(out, level == USUAL ? 9 : level);
        case GZIP ->
            new GZIPOutputStream(out, 1 << 16) {
              {
                def.setLevel(level);
              }
            };
        case BROTLI -> Brotli.writer(out, level);
      };
    } catch (IllegalArgumentException e) {
      throw new StoreException(label + " has no compression level " + level, e);
    } catch (LinkageError e) {
      throw unavailable(e);
    }
  }

  private StoreException unavailable(LinkageError cause) {
    String artifact =
        this == ZSTD ? "com.github.luben:zstd-jni" : "com.aayushatharva.brotli4j:brotli4j";
    return new StoreException(
        "cannot load the library for " + label + " (" + artifact + "): " + cause, cause);
  }

  static final class Xz {
    static InputStream reader(InputStream in) throws IOException {
      // Even a tiny file asks for a dictionary of 8 MiB, which this reuses.
      return new XZInputStream(in, XZ_MEMORY_LIMIT >> 10, BasicArrayCache.getInstance());
    }

    static OutputStream writer(OutputStream out, int level, long size) throws IOException {
      LZMA2Options options = new LZMA2Options(level);
      options.setDictSize(Math.clamp(size, LZMA2Options.DICT_SIZE_MIN, options.getDictSize()));
      return new XZOutputStream(out, options);
    }
  }

  private static final class Zstd {
    static InputStream reader(InputStream in) throws IOException {
      return new ZstdInputStreamNoFinalizer(in, RecyclingBufferPool.INSTANCE);
    }

    static OutputStream writer(OutputStream out, int level) throws IOException {
      return new ZstdOutputStreamNoFinalizer(out, level);
    }
  }

  private static final class Bzip2 {
    static InputStream reader(InputStream in) throws IOException {
      return new BZip2CompressorInputStream(in, true);
    }

    static OutputStream writer(OutputStream out, int level) throws IOException {
      return new BZip2CompressorOutputStream(out, level);
    }
  }

  private static final class Brotli {
    static InputStream reader(InputStream in) throws IOException {
      Brotli4jLoader.ensureAvailability();
      return new BrotliInputStream(in);
    }

    static OutputStream writer(OutputStream out, int level) throws IOException {
      Brotli4jLoader.ensureAvailability();
      return new BrotliOutputStream(out, new Encoder.Parameters().setQuality(level));
    }
  }
}
