package org.graupel.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.graupel.api.Configuration;
import org.graupel.api.Graupel;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A warm JVM fills an empty store on disk, with a new engine that knows nothing of the cache. */
@State(Scope.Benchmark)
public class WarmSubstitution {
  @Param("")
  String root = "";

  @Param("")
  String top = "";

  @Param("")
  String url = "";

  @Param("")
  String key = "";

  @Param("")
  String certificate = "";

  @Setup(Level.Invocation)
  public void empty() throws IOException, InterruptedException, BenchException {
    StoreWorkloads.remove(Path.of(root));
    StoreWorkloads.run("sync");
  }

  @Benchmark
  public void substitute() throws ExecutionException, InterruptedException {
    Configuration configuration =
        Configuration.safe().toBuilder()
            .setting("substituters", url)
            .setting("trusted-public-keys", key)
            .setting("ssl-cert-file", certificate)
            .build();
    try (Store store = Stores.open(root);
        Graupel nix = Graupel.open(store, configuration)) {
      StorePath path = store.directory().parse(top);
      nix.realise(List.of(new DerivedPath.Opaque(path)), _ -> {}).get();
      if (!store.isValid(path) || !Files.exists(store.realPath(path))) {
        throw new IllegalStateException("the closure was not substituted");
      }
    }
  }
}
