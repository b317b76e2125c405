package org.graupel.store.local.roots;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.store.Bytes;
import org.graupel.store.GarbageStore.Root;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreLayout;

/**
 * Finds in {@code /proc} the store paths, valid or not, that running programs use. A program that
 * has the store mounted shows logical paths there, and any other shows real paths.
 */
public final class RuntimeRoots {
  private static final Path PROC = Path.of("/proc");
  private static final List<String> KERNEL_HELPERS = List.of("modprobe", "poweroff_cmd");

  /** A store path anywhere in a text. */
  private final Pattern mention;

  /** A store path at the start of a file name. */
  private final Pattern fileName;

  private final Set<Root> roots = new LinkedHashSet<>();

  private RuntimeRoots(StoreLayout layout) throws IOException {
    String folders =
        Stream.of(
                Bytes.utf8(layout.directory().path()),
                PathCodec.toBytes(layout.objects()),
                PathCodec.toBytes(layout.objects().toRealPath()))
            .distinct()
            .map(folder -> Pattern.quote(latin1(folder)))
            .collect(Collectors.joining("|"));
    String path = "(?:" + folders + ")/([0-9a-z]{32}-[-+._?=0-9A-Za-z]+)";
    mention = Pattern.compile(path);
    fileName = Pattern.compile("(?<![^ ])" + path);
  }

  public static List<Root> find(StoreLayout layout) throws IOException {
    RuntimeRoots found = new RuntimeRoots(layout);
    for (Path process : OwnedStoreEntries.childrenIfAny(PROC)) {
      if (Character.isDigit(String.valueOf(process.getFileName()).charAt(0))) {
        found.scan(process);
      }
    }
    for (String helper : KERNEL_HELPERS) {
      found.readFile(PROC.resolve("sys/kernel").resolve(helper), found.fileName);
    }
    return List.copyOf(found.roots);
  }

  private void scan(Path process) {
    readLink(process.resolve("exe"));
    readLink(process.resolve("cwd"));
    try {
      FileTrees.children(process.resolve("fd")).forEach(this::readLink);
    } catch (IOException _) {
      // The process has ended, or is another user's.
    }
    readFile(process.resolve("maps"), fileName);
    readFile(process.resolve("environ"), mention);
  }

  private void readLink(Path link) {
    try {
      match(link, latin1(PathCodec.readLink(link)), fileName);
    } catch (IOException _) {
      // The process has ended, or belongs to another user.
    }
  }

  private void readFile(Path file, Pattern pattern) {
    try {
      for (String line : Files.readString(file, ISO_8859_1).split("\n", -1)) {
        match(file, line, pattern);
      }
    } catch (IOException _) {
      // The process has ended, or belongs to another user.
    }
  }

  private void match(Path source, String text, Pattern pattern) {
    int slash = text.indexOf('/');
    if (slash < 0) {
      return;
    }
    Matcher matcher = pattern.matcher(text).useTransparentBounds(true).region(slash, text.length());
    while (matcher.find()) {
      StorePath path = StoreLayout.pathNamed(matcher.group(1));
      if (path != null) {
        roots.add(new Root(source.toString(), path));
      }
    }
  }

  private static String latin1(Bytes bytes) {
    return new String(bytes.unsafeArray(), ISO_8859_1);
  }
}
