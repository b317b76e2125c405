package org.graupel.fetchers;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.fetchers.download.Archives;
import org.graupel.http.FileTransfer;
import org.graupel.http.NarCompression;
import org.graupel.http.Request;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.JavaBuilder;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** The builders {@code builtin:fetchurl} and {@code builtin:unpack-channel}. */
final class BuiltinBuilders {
  private final FileTransfer fileTransfer;
  private final NixSettings settings;

  BuiltinBuilders(FileTransfer fileTransfer, NixSettings settings) {
    this.fileTransfer = fileTransfer;
    this.settings = settings;
  }

  void fetchUrl(JavaBuilder.Job job) throws IOException, InterruptedException {
    if (!job.derivation().isFixedOutput() && !job.derivation().isImpure()) {
      throw new StoreException("'builtin:fetchurl' must be a fixed-output or impure derivation");
    }
    String url = required(job, "url");
    for (String mirrored : mirrors(job.derivation())) {
      try {
        fileTransfer.send(Request.get(mirrored), response -> save(job, url, response.body()));
        return;
      } catch (FileTransfer.Failure e) {
        job.log(String.valueOf(e.getMessage()));
      }
    }
    if (url.startsWith("file:")) {
      try (InputStream in = Files.newInputStream(visibleFile(job, FileTransfer.fileOf(url)))) {
        save(job, url, in);
      }
    } else {
      fileTransfer.send(Request.get(url), response -> save(job, url, response.body()));
    }
  }

  private List<String> mirrors(Derivation derivation) {
    if (!(derivation.outputs().get("out") instanceof Derivation.Fixed fixed)
        || fixed.address().method() != ContentAddress.Method.FLAT) {
      return List.of();
    }
    Hash hash = fixed.address().hash();
    return settings.words("hashed-mirrors", "").stream()
        .map(mirror -> mirror.replaceFirst("/*$", "/") + hash.algorithm() + "/" + hash.toBase16())
        .toList();
  }

  /**
   * Maps a {@code file:} URL's path to the real file. The builder runs in this process, but must
   * not read files that a sandbox would hide.
   */
  private Path visibleFile(JavaBuilder.Job job, Path file) throws IOException {
    if (job.directory().contains(file.toString())) {
      return job.input(file.toString());
    } else if (settings.text("sandbox", "").equals("relaxed") || !settings.flag("sandbox", true)) {
      return file;
    }
    for (String entry : settings.words("sandbox-paths", "")) {
      String[] ends = entry.replaceFirst("\\?$", "").split("=", 2);
      Path source = PathCodec.hostPath(ends[ends.length - 1]);
      if (file.startsWith(ends[0]) && Files.exists(source)) {
        Path real = source.resolve(PathCodec.hostPath(ends[0]).relativize(file)).toRealPath();
        if (real.startsWith(source.toRealPath())) {
          return real;
        }
      }
    }
    throw new StoreException(
        "'" + file + "' is outside the sandbox; add it to 'extra-sandbox-paths'");
  }

  private static Path save(JavaBuilder.Job job, String url, InputStream in) throws IOException {
    Path out = job.output("out");
    FileTrees.delete(out);
    if (job.attribute("unpack").orElse("").equals("1")) {
      NarCompression compression = url.endsWith(".xz") ? NarCompression.XZ : NarCompression.NONE;
      try (InputStream nar = new BufferedInputStream(compression.decompress(in))) {
        Nar.restore(nar, out);
      }
    } else {
      Files.copy(in, out);
    }
    if (job.attribute("executable").orElse("").equals("1")
        && Files.isRegularFile(out, NOFOLLOW_LINKS)) {
      FileTrees.seal(out, true);
    }
    return out;
  }

  void unpackChannel(JavaBuilder.Job job) throws IOException {
    String name = required(job, "channelName");
    if (name.contains("/") || name.matches("\\.{0,2}")) {
      throw new StoreException("channelName must be the name of a file, and is '" + name + "'");
    }
    Path out = job.output("out");
    try {
      Archives.unpack(job.input(required(job, "src")), new SafeExtractor(out, settings));
    } catch (IOException e) {
      throw StoreException.of("unpacking '" + required(job, "src") + "'", e);
    }
    List<Path> top = FileTrees.children(out);
    if (top.size() != 1) {
      throw new StoreException(
          "channel tarball '"
              + required(job, "src")
              + (top.isEmpty() ? "' is empty" : "' must have a single top-level entry"));
    }
    Files.move(top.getFirst(), PathCodec.resolve(out, Bytes.utf8(name)));
  }

  private static String required(JavaBuilder.Job job, String name) {
    return job.attribute(name)
        .orElseThrow(() -> new StoreException("attribute '" + name + "' missing"));
  }
}
