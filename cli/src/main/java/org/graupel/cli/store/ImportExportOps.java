package org.graupel.cli.store;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.graupel.cli.args.Flag;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.BuildStore;
import org.graupel.store.ContentAddress;
import org.graupel.store.Exports;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;

/** The operations of {@code nix-store} that move files in and out. */
final class ImportExportOps {
  private static final Flag RECURSIVE =
      Flag.of("--recursive", "Hash the NAR, not a file's contents");

  private ImportExportOps() {}

  static List<LegacyOperation> operations() {
    return List.of(
        LegacyOperation.of(
            "--add -A",
            "Copy files or folders to the store",
            command -> add(command, ContentAddress.Method.NAR, HashAlgorithm.SHA256)),
        LegacyOperation.of(
            "--add-fixed",
            "The same, as fixed outputs; the algorithm comes first",
            command ->
                add(
                    command,
                    method(command),
                    HashAlgorithm.parse(command.take("a hash algorithm"))),
            RECURSIVE),
        LegacyOperation.of(
            "--print-fixed-path",
            "Print the path for ALGORITHM HASH NAME",
            ImportExportOps::printFixedPath,
            RECURSIVE),
        LegacyOperation.of("--dump", "Write the NAR of a file or folder", ImportExportOps::dump),
        LegacyOperation.of(
            "--restore",
            "Unpack a NAR from standard input",
            command -> Nar.restore(command.invocation().process().openInput(), file(command))),
        LegacyOperation.of(
            "--export",
            "Write paths with their references' names",
            command ->
                Exports.write(command.store(), Set.copyOf(command.paths()), command.results())),
        LegacyOperation.of("--import", "Add what --export wrote", ImportExportOps::importPaths),
        LegacyOperation.of("--init", "", command -> command.store()));
  }

  private static ContentAddress.Method method(StoreCommandContext command) {
    return command.has(RECURSIVE) ? ContentAddress.Method.NAR : ContentAddress.Method.FLAT;
  }

  private static Path file(StoreCommandContext command) {
    return command.invocation().process().path(command.exactly("PATH").getFirst());
  }

  private static void add(
      StoreCommandContext command, ContentAddress.Method method, HashAlgorithm algorithm)
      throws IOException, InterruptedException {
    List<StorePath> paths = new ArrayList<>();
    List<StoreObject> objects = new ArrayList<>();
    BuildStore inPlace = command.store().capability(BuildStore.class).orElse(null);
    for (String operand : command.operands()) {
      Path file = command.context().readable(operand);
      String name = ByteStrings.of(file).substring(ByteStrings.of(file).lastIndexOf('/') + 1);
      StorePath.checkName(name);
      StoreDirectory directory = command.store().directory();
      if (inPlace != null
          && method == ContentAddress.Method.NAR
          && algorithm == HashAlgorithm.SHA256
          && Files.isDirectory(file, NOFOLLOW_LINKS)) {
        paths.add(copyIn(inPlace, directory, name, file));
      } else {
        objects.add(StoreObject.fixed(directory, name, file, method, algorithm));
        paths.add(objects.getLast().path());
      }
    }
    command.store().add(objects);
    for (StorePath path : paths) {
      command.println(path);
    }
  }

  /** Hashes a tree while it is copied, so that it is read only once. */
  private static StorePath copyIn(
      BuildStore store, StoreDirectory directory, String name, Path tree)
      throws IOException, InterruptedException {
    try (BuildStore.Scratch scratch = store.openScratch();
        InputStream nar = NarSource.of(tree).open()) {
      Path copy = scratch.folder().resolve("tree");
      Nar.Digest digest = Nar.restore(nar, copy);
      ContentAddress address = new ContentAddress(ContentAddress.Method.NAR, digest.hash());
      StorePath path = directory.fixedOutputPath(name, address);
      PathInfo info = PathInfo.of(path, digest, Set.of()).withContentAddress(address);
      try (BuildStore.Locks locks = store.lock(List.of(path))) {
        locks.register(List.of(new BuildStore.Output(info, copy)));
      }
      return path;
    }
  }

  private static void printFixedPath(StoreCommandContext command) throws IOException {
    List<String> words = command.exactly("ALGORITHM", "HASH", "NAME");
    Hash hash = Hash.parse(words.get(1), HashAlgorithm.parse(words.get(0)));
    command.println(
        command
            .store()
            .directory()
            .fixedOutputPath(words.get(2), new ContentAddress(method(command), hash)));
  }

  private static void dump(StoreCommandContext command) throws IOException {
    Path file = file(command);
    NarSource.of(
            Files.exists(file, NOFOLLOW_LINKS)
                ? file
                : command.context().readable(command.operands().getFirst()))
        .writeTo(command.results());
  }

  private static void importPaths(StoreCommandContext command) throws IOException {
    command.exactly();
    for (StorePath path :
        Exports.read(command.store(), command.invocation().process().openInput())) {
      command.println(path);
    }
  }
}
