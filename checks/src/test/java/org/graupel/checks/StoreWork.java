package org.graupel.checks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.graupel.runtime.LocalRealiser;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.GarbageStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationBuilder;
import org.graupel.store.internal.derivation.DerivationHash;
import org.graupel.store.internal.util.FileTrees;

/** Things to do to a store. A variant always gives the same paths, so that workers can collide. */
final class StoreWork implements AutoCloseable {
  private static final StoreDirectory NIX = StoreDirectory.DEFAULT;

  final Store store;
  final GarbageStore garbage;
  final MaintenanceStore maintenance;
  final RootStore roots;
  final LocalRealiser realiser;
  private final Path tree;

  /** Uses the store in {@code folder/root}, and the tree that {@link #prepare} made. */
  StoreWork(Path folder) {
    store = Stores.open(folder.resolve("root").toString());
    garbage = store.capability(GarbageStore.class).orElseThrow();
    maintenance = store.capability(MaintenanceStore.class).orElseThrow();
    roots = store.capability(RootStore.class).orElseThrow();
    Map<String, String> settings = Map.of("sandbox-paths", "/bin /lib /lib64? /usr");
    realiser = new LocalRealiser(store, BuildSettings.of(settings, Map.of()), _ -> {});
    tree = folder.resolve("tree");
  }

  static void prepare(Path folder) throws IOException {
    Random random = new Random(0);
    for (int i = 0; i < 12; i++) {
      byte[] contents = new byte[random.nextInt(40_000)];
      random.nextBytes(contents);
      Path parent = Files.createDirectories(folder.resolve("tree/d" + i % 3));
      Files.write(parent.resolve("f" + i), contents);
      Files.createSymbolicLink(parent.resolve("l" + i), Path.of("f" + i));
    }
  }

  /** Three copies of the tree and a chain of texts, of which the last needs all. */
  List<StoreObject> objects(long variant) {
    List<StoreObject> objects = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      String name = "object-" + variant + "-" + i;
      Set<StorePath> previous = i == 0 ? Set.of() : Set.of(objects.getLast().path());
      objects.add(
          i % 4 == 0
              ? StoreObject.source(NIX, name, tree, Nar.Filter.ALL, previous)
              : StoreObject.text(NIX, name, Bytes.utf8(name), previous));
    }
    return objects;
  }

  StorePath add(long variant, RootStore.TemporaryRoots held) {
    List<StoreObject> objects = objects(variant);
    held.add(List.of(objects.getLast().path()));
    store.add(objects);
    return objects.getLast().path();
  }

  /**
   * Builds a library with two outputs, which several variants share, and a program that uses it.
   */
  StorePath build(long variant, RootStore.TemporaryRoots held) throws InterruptedException {
    Derivation library =
        derivation(
            "library-" + variant / 2,
            Set.of("out", "dev"),
            "mkdir -p $out/lib; for i in 1 2 3 4 5 6; do seq ${i}000 >$out/lib/$i; done;"
                + " echo $out >$dev",
            Map.of(),
            null);
    StoreObject libraryFile = StoreObject.derivation(NIX, library);
    String dev = NIX.print(library.outputs().get("dev").path());
    Derivation program =
        derivation(
            "program-" + variant,
            Set.of("out"),
            "mkdir $out; cp -r $(cat %s)/lib $out; echo $out %s >$out/uses".formatted(dev, dev),
            Map.of(libraryFile.path(), Set.of("dev")),
            DerivationHash.of(NIX, library, _ -> null));
    StoreObject programFile = StoreObject.derivation(NIX, program);
    StorePath out = program.outputs().get("out").path();
    held.add(List.of(programFile.path(), out));
    store.add(List.of(libraryFile, programFile));
    realiser.realise(List.of(new DerivedPath.Built(programFile.path(), Set.of())));
    return out;
  }

  static Derivation derivation(
      String name,
      Set<String> outputs,
      String script,
      Map<StorePath, Set<String>> inputs,
      DerivationHash inputHash) {
    return new DerivationBuilder(
            name,
            outputs,
            null,
            inputs,
            Set.of(),
            Bytes.utf8(BuildSettings.defaults().system()),
            Bytes.utf8("/bin/sh"),
            List.of(Bytes.utf8("-ec"), Bytes.utf8(script)),
            Map.of(Bytes.utf8("PATH"), Bytes.utf8("/bin:/usr/bin")).entrySet())
        .complete(NIX, _ -> inputHash);
  }

  /** Throws unless a path and all that it needs are valid and have their hashes. */
  void checkClosure(StorePath path) {
    for (PathInfo info : Stores.closure(store, List.of(path))) {
      if (!Nar.digest(NarSource.of(store.realPath(info.path()))).hash().equals(info.narHash())) {
        throw new AssertionError(info.path() + " is valid but damaged");
      }
    }
  }

  /** The entries of the store's folder that are not valid paths. */
  List<String> debris() throws IOException {
    return FileTrees.children(tree.resolveSibling("root/nix/store")).stream()
        .map(file -> file.getFileName().toString())
        .filter(name -> !name.equals(".links"))
        .filter(name -> NIX.tryParse(NIX + "/" + name).filter(store::isValid).isEmpty())
        .toList();
  }

  @Override
  public void close() {
    realiser.close();
    store.close();
  }
}
