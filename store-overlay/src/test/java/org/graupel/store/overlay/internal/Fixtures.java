package org.graupel.store.overlay.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.runtime.LocalRealiser;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationBuilder;

/** Things to put in stores, and to do with them. */
final class Fixtures {
  static final StoreDirectory NIX = StoreDirectory.DEFAULT;
  static final BuildSettings SETTINGS =
      BuildSettings.of(Map.of("sandbox-paths", "/bin /lib /lib64? /usr"), Map.of());

  private Fixtures() {}

  static StoreObject text(String name, StorePath... references) {
    return StoreObject.text(NIX, name, Bytes.utf8("text of " + name), Set.of(references));
  }

  /** An input-addressed file, so that two layers can disagree about it. */
  static StoreObject output(String name, String contents, StorePath... references) {
    NarSource nar = NarSource.ofContents(Bytes.utf8(contents));
    StorePath path = NIX.outputPath(name, "out", Hash.zero(HashAlgorithm.SHA256));
    return new StoreObject(PathInfo.of(path, Nar.digest(nar), Set.of(references)), nar);
  }

  /** Writes a derivation that runs a script, which has its inputs as arguments. */
  static StorePath derivation(Store store, String name, String script, StorePath... inputs) {
    List<String> words = new ArrayList<>(List.of("-ec", script, "sh"));
    Arrays.stream(inputs).map(NIX::print).forEach(words::add);
    Derivation derivation =
        new DerivationBuilder(
                name,
                Set.of("out"),
                null,
                Map.of(),
                Set.of(inputs),
                Bytes.utf8(SETTINGS.system()),
                Bytes.utf8("/bin/sh"),
                words.stream().map(Bytes::utf8).toList(),
                Map.of(Bytes.utf8("PATH"), Bytes.utf8("/bin")).entrySet())
            .complete(NIX, _ -> null);
    return Stores.add(store, StoreObject.derivation(NIX, derivation));
  }

  static StorePath build(Store store, StorePath derivation) throws InterruptedException {
    try (LocalRealiser realiser = new LocalRealiser(store, SETTINGS, _ -> {})) {
      return realiser
          .realise(List.of(new DerivedPath.Built(derivation, Set.of())))
          .getFirst()
          .paths()
          .getFirst();
    }
  }

  static <T> T as(Store store, Class<T> capability) {
    return store.capability(capability).orElseThrow();
  }

  /** Changes with any write to a tree, a new hard link included. */
  static Map<Path, Object> snapshot(Path root) throws IOException {
    Map<Path, Object> files = new TreeMap<>();
    try (var tree = Files.walk(root)) {
      for (Path file : tree.toList()) {
        // Any reader of a write-ahead log that a writer has left changes the times of its files.
        boolean log = file.toString().matches(".*/db\\.sqlite-(wal|shm)");
        files.put(
            file,
            Files.readAttributes(
                file, log ? "unix:ino,size" : "unix:ino,ctime,size,nlink", NOFOLLOW_LINKS));
      }
    }
    return files;
  }

  /** What a program prints. It must succeed. */
  static String run(ProcessBuilder command) throws IOException, InterruptedException {
    Path errors = Files.createTempFile("errors", "");
    try {
      Process process = command.redirectError(errors.toFile()).start();
      String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as("%s%s", printed, Files.readString(errors)).isZero();
      return printed.strip();
    } finally {
      Files.delete(errors);
    }
  }
}
