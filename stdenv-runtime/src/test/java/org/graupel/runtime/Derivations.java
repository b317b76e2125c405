package org.graupel.runtime;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationBuilder;
import org.graupel.store.internal.derivation.DerivationHash;

/** Writes derivations that run a shell script, without an evaluator. */
final class Derivations {
  static final String HOST = "/bin /lib /lib64? /usr";

  private final Store store;
  private final Map<StorePath, DerivationHash> hashes = new HashMap<>();

  Derivations(Store store) {
    this.store = store;
  }

  /** Settings with the host's tools in the sandbox, and these names and values. */
  static BuildSettings settings(String... pairs) {
    Map<String, String> settings = new HashMap<>(Map.of("sandbox-paths", HOST, "max-jobs", "2"));
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    return BuildSettings.of(settings, Map.of("PROXY", "from the host"));
  }

  Draft script(String name, String script) {
    return new Draft(name, script);
  }

  StorePath output(DerivedPath.Built built) {
    return Stores.readDerivation(store, built.derivation()).outputs().get("out").path();
  }

  String read(DerivedPath.Built built) throws IOException {
    return Files.readString(store.realPath(output(built)));
  }

  final class Draft {
    private final String name;
    private final String script;
    private final Map<Bytes, Bytes> env = new HashMap<>();
    private final Map<StorePath, Set<String>> inputs = new HashMap<>();
    private final Set<StorePath> sources = new HashSet<>();
    private Set<String> outputs = Set.of("out");
    private String builder = "/bin/sh";
    private ContentAddress fixed;

    private Draft(String name, String script) {
      this.name = name;
      this.script = script;
      set("PATH", "/bin");
    }

    Draft set(String variable, String value) {
      env.put(Bytes.utf8(variable), Bytes.utf8(value));
      return this;
    }

    Draft input(String variable, DerivedPath.Built input) {
      inputs.put(input.derivation(), Set.of("out"));
      return set(variable, store.directory().print(output(input)));
    }

    Draft sources(Collection<StorePath> paths) {
      sources.addAll(paths);
      return this;
    }

    Draft outputs(String... names) {
      outputs = Set.of(names);
      return this;
    }

    Draft builder(String program) {
      builder = program;
      return this;
    }

    Draft fixed(String contents) {
      fixed =
          new ContentAddress(
              ContentAddress.Method.FLAT, HashAlgorithm.SHA256.hash(Bytes.utf8(contents)));
      return this;
    }

    Draft fixedTree(Path tree) throws IOException {
      fixed =
          new ContentAddress(
              ContentAddress.Method.NAR,
              Nar.digest(NarSource.of(tree), HashAlgorithm.SHA256).hash());
      return this;
    }

    DerivedPath.Built write() {
      Bytes system = Bytes.utf8(BuildSettings.defaults().system());
      List<Bytes> args = List.of(Bytes.utf8("-ec"), Bytes.utf8(script));
      Derivation derivation =
          new DerivationBuilder(
                  name,
                  outputs,
                  fixed,
                  inputs,
                  sources,
                  system,
                  Bytes.utf8(builder),
                  args,
                  env.entrySet())
              .complete(store.directory(), hashes::get);
      StorePath path = Stores.add(store, StoreObject.derivation(store.directory(), derivation));
      hashes.put(path, DerivationHash.of(store.directory(), derivation, hashes::get));
      return new DerivedPath.Built(path, Set.of());
    }
  }
}
