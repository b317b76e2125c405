package org.graupel.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.GarbageStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.fs.Libc;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a store takes of a JVM that does nothing else. */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class FootprintTest {
  @TempDir Path temp;

  /** Adds a tree to a store, then optimises, verifies and collects it. */
  public static void main(String[] args) {
    try (Store store = Stores.open(args[0])) {
      Stores.add(store, Fixtures.source(Path.of(args[1])));
      MaintenanceStore maintenance = store.capability(MaintenanceStore.class).orElseThrow();
      maintenance.optimise();
      System.out.println("findings: " + maintenance.verify(true));
      GarbageStore garbage = store.capability(GarbageStore.class).orElseThrow();
      System.out.println("freed: " + garbage.collect().bytesFreed());
    }
  }

  private String run(String uri, long fileSize, String option) throws Exception {
    Path tree = Files.createDirectory(temp.resolve("tree"));
    try (RandomAccessFile file = new RandomAccessFile(tree.resolve("file").toFile(), "rw")) {
      file.setLength(fileSize);
    }
    Process process =
        new ProcessBuilder(
                List.of(
                    System.getProperty("java.home") + "/bin/java",
                    option,
                    "--enable-native-access=ALL-UNNAMED",
                    "-cp",
                    System.getProperty("java.class.path"),
                    FootprintTest.class.getName(),
                    uri,
                    tree.toString()))
            .redirectErrorStream(true)
            .start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
    assertThat(said).contains("findings: []", "freed: " + fileSize);
    return said;
  }

  @Test
  void aFileLargerThanTheHeapStreamsThroughEveryOperation() throws Exception {
    try {
      run(temp + "/root", 64 << 20, "-Xmx24m");
    } finally {
      FileTrees.delete(temp.resolve("root"));
    }
  }

  @Test
  void aStoreInMemoryLoadsNoNativeCode() throws Exception {
    assertThat(run("memory://", 1000, "-verbose:class"))
        .contains(JimfsStoreFileSystem.class.getName())
        .doesNotContain("org.sqlite.", Libc.class.getName(), "java.lang.foreign.Linker ");
  }
}
