package org.graupel.store.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.graupel.store.QueryStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;

/** The contract, against the real Nix's daemon on a store of its own. */
class RealDaemonTest extends StoreContract {
  private @Nullable Process daemon;

  @Override
  protected Store openStore(Path folder) throws Exception {
    String reference = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(reference != null, "GRAUPEL_REFERENCE_NIX is not set");
    Path socket = folder.resolve("socket");
    Path log = folder.resolve("daemon.log");
    String store = "local?store=%1$s/store&state=%1$s/state&log=%1$s/log".formatted(folder);
    ProcessBuilder builder = new ProcessBuilder(reference + "/nix-daemon", "--store", store);
    builder.environment().clear();
    builder
        .environment()
        .putAll(
            Map.of(
                "HOME",
                folder.toString(),
                "NIX_CONF_DIR",
                folder.toString(),
                "NIX_STATE_DIR",
                folder + "/state",
                "NIX_DAEMON_SOCKET_PATH",
                socket.toString(),
                "NIX_CONFIG",
                """
                substituters =
                flake-registry =
                build-users-group =
                trusted-users = *
                fsync-metadata = false
                gc-reserved-space = 0
                """));
    daemon = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Store opened = Stores.open("unix://" + socket + "?store=" + folder + "/store");
    while (!answers(opened)) {
      assertThat(daemon.isAlive()).as(Files.readString(log)).isTrue();
      Thread.sleep(5);
    }
    return opened;
  }

  private static boolean answers(Store store) {
    try {
      return store.capability(QueryStore.class).orElseThrow().validPaths().isEmpty();
    } catch (StoreException e) {
      return false;
    }
  }

  @AfterEach
  void stopDaemon() throws InterruptedException {
    if (daemon != null) {
      store().close();
      daemon.destroyForcibly().waitFor();
    }
  }
}
