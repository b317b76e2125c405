package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A new store on disk for each test, and short ways to build in it. */
@Timeout(120)
abstract class BuildFixture {
  final List<BuildEvent> events = new CopyOnWriteArrayList<>();
  @TempDir Path folder;
  Store store;
  Derivations drvs;

  @BeforeEach
  void openStore() {
    use(folder.resolve("root").toString());
  }

  @AfterEach
  void closeStoreAndFindNothingRunning() throws IOException {
    store.close();
    FileTrees.delete(folder);
    assertThat(ProcessHandle.current().descendants()).isEmpty();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("graupel-"));
  }

  void use(String uri) {
    if (store != null) {
      store.close();
    }
    store = Stores.open(uri);
    drvs = new Derivations(store);
  }

  LocalRealiser realiser(String... settings) {
    return new LocalRealiser(store, Derivations.settings(settings), events::add);
  }

  /** Builds, and reads the output. */
  String build(DerivedPath.Built request, String... settings) throws Exception {
    try (LocalRealiser realiser = realiser(settings)) {
      realiser.realise(List.of(request));
    }
    return drvs.read(request);
  }

  BuildException failure(DerivedPath.Built request, String... settings) {
    BuildException failure =
        catchThrowableOfType(BuildException.class, () -> build(request, settings));
    assertThat(failure).isNotNull();
    assertThat(store.isValid(drvs.output(request))).isFalse();
    return failure;
  }

  long count(Class<? extends BuildEvent> type) {
    return events.stream().filter(type::isInstance).count();
  }

  static List<ProcessHandle> processesWith(String marker) {
    return ProcessHandle.allProcesses()
        .filter(p -> p.info().commandLine().orElse("").contains(marker))
        .toList();
  }
}
