package org.graupel.store.overlay.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/**
 * The OverlayFS mount that a {@code local-overlay} store needs.
 *
 * @param merged the mount point, which holds the store objects of both layers
 */
record MountCheck(Path merged, Path lower, Path upper) {
  private static final Path TABLE = Path.of("/proc/self/mounts");
  private static final Pattern OCTAL = Pattern.compile("\\\\([0-3][0-7]{2})");

  void check() {
    try {
      check(Files.readAllLines(TABLE, ISO_8859_1));
    } catch (IOException e) {
      throw StoreException.of("checking the mount at '" + merged + "' (see 'check-mount')", e);
    }
  }

  /** Each character of the table stands for one byte. */
  void check(List<String> table) {
    String[] mount = null;
    Path point = resolved(merged);
    // If several mounts share a mount point, the last one is visible.
    for (String line : table) {
      String[] fields = line.split(" ", -1);
      if (fields.length > 3 && path(unescape(fields[1])).equals(point)) {
        mount = fields;
      }
    }
    if (mount == null || !mount[2].equals("overlay")) {
      throw wrong("no OverlayFS is mounted there", "");
    }
    expect(mount[3], "lowerdir", lower);
    expect(mount[3], "upperdir", upper);
  }

  private void expect(String options, String name, Path wanted) {
    List<Path> folders = new ArrayList<>();
    for (String option : options.split(",", -1)) {
      // The kernel shows "lowerdir+" for layers that were given one by one, and escapes nothing.
      if (option.startsWith(name + "+=")) {
        folders.add(path(unescape(option.substring(name.length() + 2))));
      } else if (option.startsWith(name + "=")) {
        folders.add(
            path(unescape(option.substring(name.length() + 1)).replaceAll("\\\\(.)", "$1")));
      }
    }
    if (folders.size() != 1 || !resolved(folders.getFirst()).equals(resolved(wanted))) {
      String actual =
          folders.isEmpty()
              ? "unset"
              : folders.stream()
                  .map(folder -> "'" + folder + "'")
                  .collect(Collectors.joining(" and "));
      throw wrong(
          "its %s is %s, not '%s'".formatted(name, actual, wanted),
          "umount " + quote(merged.toString()) + "\n  ");
    }
  }

  private StoreException wrong(String fault, String first) {
    Path work = upper.resolveSibling(upper.getFileName() + ".work");
    String options =
        "lowerdir=%s,upperdir=%s,workdir=%s".formatted(escape(lower), escape(upper), escape(work));
    return new StoreException(
        """
        overlay filesystem '%s' mounted incorrectly: %s. As root, or inside 'unshare -Urm' with \
        ',userxattr' after the options, run:
          %smkdir -p %s %s %s
          mount -t overlay overlay -o %s %s\
        """
            .formatted(
                merged,
                fault,
                first,
                quote(upper.toString()),
                quote(work.toString()),
                quote(merged.toString()),
                quote(options),
                quote(merged.toString())));
  }

  private static String unescape(String field) {
    return OCTAL
        .matcher(field)
        .replaceAll(
            code ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 8))));
  }

  private static Path path(String bytes) {
    return PathCodec.toPath(FileSystems.getDefault(), Bytes.unsafeWrap(bytes.getBytes(ISO_8859_1)));
  }

  static Path resolved(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path.normalize();
    }
  }

  private static String escape(Path folder) {
    return folder.toString().replaceAll("[\\\\,:]", "\\\\$0");
  }

  private static String quote(String word) {
    return word.matches("[\\w/.,=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
