package org.graupel.store.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.BuildStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Another process that fills a store, in the C locale and with no right to override modes. */
final class Guest {
  static final int CHAIN = 60;

  private Guest() {}

  static Process start(Path folder, String name) throws IOException {
    List<String> command = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      command.addAll(List.of("setpriv", "--bounding-set=-all", "--inh-caps=-all"));
    }
    command.addAll(
        List.of(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            Guest.class.getName(),
            folder.toString(),
            name));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("LC_ALL", "C");
    return builder.start();
  }

  public static void main(String[] args) throws Exception {
    try (Store store = Stores.open(args[0])) {
      for (StoreObject object : Fixtures.chain(CHAIN)) {
        Stores.add(store, object);
      }
      Stores.add(store, Fixtures.source(Fixtures.tree(Path.of(args[0], args[1]))));
      BuildStore builds = store.capability(BuildStore.class).orElseThrow();
      StorePath built = Fixtures.path("built");
      try (BuildStore.Locks locks = builds.lock(List.of(built));
          BuildStore.Scratch scratch = builds.openScratch()) {
        Path files = Fixtures.tree(scratch.folder().resolve("out"));
        Files.writeString(files.resolve("builder"), args[1]);
        locks.register(List.of(Fixtures.output(built, files)));
      }
    }
  }
}
