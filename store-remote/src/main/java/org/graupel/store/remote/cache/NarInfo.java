package org.graupel.store.remote.cache;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/**
 * A cache's record of one path.
 *
 * @param url where the NAR is: a URL, which may be relative to the cache's root
 * @param fileSize zero if it is not known
 */
record NarInfo(
    PathInfo info, String url, String compression, @Nullable Hash fileHash, long fileSize) {
  /** Parses a narinfo. {@code place} names the file in error messages. */
  static NarInfo parse(StoreDirectory directory, String text, String place) {
    try {
      return parse(directory, text);
    } catch (StoreException e) {
      throw new StoreException("NAR info file '" + place + "' is corrupt: " + e.getMessage(), e);
    }
  }

  private static NarInfo parse(StoreDirectory directory, String text) {
    if (!text.endsWith("\n")) {
      throw new StoreException("its last line is cut short");
    }
    Map<String, String> fields = new HashMap<>();
    Set<String> signatures = new HashSet<>();
    for (String line : text.split("\n", -1)) {
      int colon = line.indexOf(':');
      if (colon >= 0) {
        String name = line.substring(0, colon);
        String value = line.substring(colon + 1).strip();
        if (name.equals("Sig")) {
          signatures.addAll(NixSettings.words(value));
        } else if (!value.isEmpty()
            && fields.put(name, value) != null
            && (name.equals("References") || name.equals("CA"))) {
          throw new StoreException("extra " + name);
        }
      } else if (!line.isEmpty()) {
        throw new StoreException("a line has no ':'");
      }
    }
    Set<StorePath> references = new HashSet<>();
    for (String name : NixSettings.words(fields.getOrDefault("References", ""))) {
      references.add(StorePath.parse(name));
    }
    String deriver = fields.getOrDefault("Deriver", "unknown-deriver");
    String address = fields.get("CA");
    String fileHash = fields.get("FileHash");
    PathInfo info =
        new PathInfo(
            directory.parse(required(fields, "StorePath")),
            Hash.parse(required(fields, "NarHash"), HashAlgorithm.SHA256),
            size("NarSize", required(fields, "NarSize"), 1),
            references,
            deriver.equals("unknown-deriver") ? null : StorePath.parse(deriver),
            address == null ? null : ContentAddress.parse(address),
            null,
            false,
            signatures);
    return new NarInfo(
        info,
        required(fields, "URL"),
        fields.getOrDefault("Compression", "bzip2"),
        fileHash == null ? null : Hash.parse(fileHash),
        size("FileSize", fields.getOrDefault("FileSize", "0"), 0));
  }

  private static String required(Map<String, String> fields, String name) {
    String value = fields.get(name);
    if (value == null) {
      throw new StoreException(name + " missing");
    }
    return value;
  }

  private static long size(String name, String text, long least) {
    try {
      if (Long.parseLong(text) >= least) {
        return Long.parseLong(text);
      }
    } catch (NumberFormatException e) {
      // Reported below.
    }
    throw new StoreException("invalid " + name);
  }

  String print(StoreDirectory directory) {
    StringJoiner lines = new StringJoiner("\n", "", "\n");
    lines.add("StorePath: " + directory.print(info.path()));
    lines.add("URL: " + url).add("Compression: " + compression);
    if (fileHash != null) {
      lines.add("FileHash: " + fileHash.algorithm() + ":" + fileHash.toNix32());
    }
    lines.add("FileSize: " + fileSize);
    lines.add("NarHash: sha256:" + info.narHash().toNix32()).add("NarSize: " + info.narSize());
    lines.add(
        "References: "
            + String.join(" ", info.references().stream().map(StorePath::toString).toList()));
    if (info.deriver() != null) {
      lines.add("Deriver: " + info.deriver());
    }
    info.signatures().forEach(signature -> lines.add("Sig: " + signature));
    if (info.contentAddress() != null) {
      lines.add("CA: " + info.contentAddress());
    }
    return lines.toString();
  }
}
