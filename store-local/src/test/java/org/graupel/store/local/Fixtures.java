package org.graupel.store.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.graupel.store.BuildStore;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** Things to put in stores. */
final class Fixtures {
  static final StoreDirectory NIX = StoreDirectory.DEFAULT;

  private Fixtures() {}

  static StorePath path(String name) {
    return StorePath.parse("0123456789abcdfghijklmnpqrsvwxyz-" + name);
  }

  static StoreObject text(String name, StorePath... references) {
    return StoreObject.text(NIX, name, Bytes.utf8("text of " + name), Set.of(references));
  }

  /** Objects that each refer to the one before. */
  static List<StoreObject> chain(int length) {
    List<StoreObject> chain = new ArrayList<>(List.of(text("link-0")));
    while (chain.size() < length) {
      chain.add(text("link-" + chain.size(), chain.getLast().path()));
    }
    return chain;
  }

  /** Makes a tree with every kind of file, and names and targets that Java's paths garble. */
  static Path tree(Path root) throws IOException {
    Path tool =
        Files.writeString(Files.createDirectories(root.resolve("bin")).resolve("tool"), "#!");
    Files.setPosixFilePermissions(tool, PosixFilePermissions.fromString("rwx------"));
    Bytes stray = Bytes.copyOf(new byte[] {'n', (byte) 0xff});
    Files.writeString(PathCodec.resolve(root, stray), "not UTF-8");
    Files.writeString(PathCodec.resolve(root, Bytes.utf8("é")), "UTF-8");
    PathCodec.createLink(root.resolve("slashes"), Bytes.utf8("bin//é/"));
    PathCodec.createLink(root.resolve("stray"), stray);
    return root;
  }

  static StoreObject source(Path root) {
    return StoreObject.source(NIX, "tree", root, Nar.Filter.ALL, Set.of());
  }

  static BuildStore.Output output(StorePath path, Path files, StorePath... references) {
    return new BuildStore.Output(
        PathInfo.of(path, Nar.digest(NarSource.of(files)), Set.of(references)), files);
  }

  /** What a store directory holds, but for the folder of hard links that every store has. */
  static List<Path> entries(Path storeDirectory) throws IOException {
    return FileTrees.children(storeDirectory).stream()
        .filter(entry -> !entry.endsWith(".links"))
        .toList();
  }
}
