package org.graupel.cli.store;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.host.RawText;
import org.graupel.cli.workbench.Operation;
import org.graupel.cli.workbench.StoreCall;
import org.graupel.store.ContentAddress;
import org.graupel.store.Exports;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;

/** The operations of {@code nix-store} that move files in and out. */
final class StoreTransfers {
  private static final Flag RECURSIVE =
      Flag.of("--recursive", "Hash the NAR, not a file's contents");

  private StoreTransfers() {}

  static List<Operation> operations() {
    return List.of(
        Operation.of(
            "--add -A",
            "Copy files or folders to the store",
            call -> add(call, ContentAddress.Method.NAR, HashAlgorithm.SHA256)),
        Operation.of(
            "--add-fixed",
            "The same, as fixed outputs; the algorithm comes first",
            call -> add(call, method(call), HashAlgorithm.parse(call.take("a hash algorithm"))),
            RECURSIVE),
        Operation.of(
            "--print-fixed-path",
            "Print the path for ALGORITHM HASH NAME",
            StoreTransfers::printFixedPath,
            RECURSIVE),
        Operation.of("--dump", "Write the NAR of a file or folder", StoreTransfers::dump),
        Operation.of(
            "--restore",
            "Unpack a NAR from standard input",
            call -> Nar.restore(call.invocation().host().openInput(), file(call))),
        Operation.of(
            "--export",
            "Write paths with their references' names",
            call -> Exports.write(call.store(), Set.copyOf(call.paths()), call.results())),
        Operation.of("--import", "Add what --export wrote", StoreTransfers::importPaths),
        Operation.of("--init", "", call -> call.store()));
  }

  private static ContentAddress.Method method(StoreCall call) {
    return call.has(RECURSIVE) ? ContentAddress.Method.NAR : ContentAddress.Method.FLAT;
  }

  private static Path file(StoreCall call) {
    return call.invocation().host().path(call.exactly("PATH").getFirst());
  }

  private static void add(StoreCall call, ContentAddress.Method method, HashAlgorithm algorithm)
      throws IOException {
    List<StoreObject> objects = new ArrayList<>();
    for (String operand : call.operands()) {
      Path file = call.workbench().readable(operand);
      String name = RawText.of(file).substring(RawText.of(file).lastIndexOf('/') + 1);
      StorePath.checkName(name);
      objects.add(StoreObject.fixed(call.store().directory(), name, file, method, algorithm));
    }
    call.store().add(objects);
    for (StoreObject object : objects) {
      call.println(object.path());
    }
  }

  private static void printFixedPath(StoreCall call) throws IOException {
    List<String> words = call.exactly("ALGORITHM", "HASH", "NAME");
    Hash hash = Hash.parse(words.get(1), HashAlgorithm.parse(words.get(0)));
    call.println(
        call.store()
            .directory()
            .fixedOutputPath(words.get(2), new ContentAddress(method(call), hash)));
  }

  private static void dump(StoreCall call) throws IOException {
    Path file = file(call);
    NarSource.of(
            Files.exists(file, NOFOLLOW_LINKS)
                ? file
                : call.workbench().readable(call.operands().getFirst()))
        .writeTo(call.results());
  }

  private static void importPaths(StoreCall call) throws IOException {
    call.exactly();
    for (StorePath path : Exports.read(call.store(), call.invocation().host().openInput())) {
      call.println(path);
    }
  }
}
