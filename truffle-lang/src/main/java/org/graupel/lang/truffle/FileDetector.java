package org.graupel.lang.truffle;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.TruffleFile;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Knows a Nix file by its name. */
public final class FileDetector implements TruffleFile.FileTypeDetector {
  public static final String MIME_TYPE = "application/x-nix";

  public FileDetector() {}

  @Override
  public @Nullable String findMimeType(TruffleFile file) {
    String name = file.getName();
    return name != null && name.endsWith(".nix") ? MIME_TYPE : null;
  }

  @Override
  public Charset findEncoding(TruffleFile file) {
    return UTF_8;
  }
}
