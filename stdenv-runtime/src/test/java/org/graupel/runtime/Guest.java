package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.shell.StoreProcessLauncher;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Builds and runs the example: here, or in another process that is not root's. */
final class Guest {
  private static final String NOBODY = "65534";

  private Guest() {}

  /** Returns how many derivations had to be built, and what the program printed. */
  static String buildAndRun(Store store, DerivedPath.Built hello) throws Exception {
    BuildSettings settings = BuildSettings.defaults();
    try (LocalRealiser realiser = new LocalRealiser(store, settings, _ -> {})) {
      int builds = realiser.plan(List.of(hello)).builds().size();
      List<StorePath> outputs = realiser.realise(List.of(hello)).getFirst().paths();
      List<String> words = List.of(store.directory().print(outputs.getFirst()) + "/bin/hello");
      try (StoreProcessLauncher command =
          StoreProcessLauncher.of(store, settings, outputs, words)) {
        return builds + " builds, " + run(command.processBuilder());
      }
    }
  }

  /** Runs {@link #main} on the store in {@code folder/root}. Root gives that folder away. */
  static ProcessBuilder asOrdinaryUser(Path folder, StorePath hello) throws Exception {
    List<String> command = new ArrayList<>();
    String classPath = System.getProperty("java.class.path");
    if (System.getProperty("user.name").equals("root")) {
      classPath = copy(classPath, Files.createDirectory(folder.resolve("classes")));
      run(new ProcessBuilder("chown", "-R", NOBODY + ":" + NOBODY, folder.toString()));
      Collections.addAll(
          command, "setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups");
    }
    Collections.addAll(
        command,
        System.getProperty("java.home") + "/bin/java",
        "-XX:TieredStopAtLevel=1",
        "-XX:-UsePerfData",
        "--enable-native-access=ALL-UNNAMED",
        "-Duser.home=" + folder,
        "-Djava.io.tmpdir=" + folder,
        "-cp",
        classPath,
        Guest.class.getName(),
        folder.resolve("root").toString(),
        hello.toString());
    return new ProcessBuilder(command).directory(folder.toFile());
  }

  /** Builds twice on disk, and twice in memory. */
  public static void main(String[] args) throws Exception {
    try (Store disk = Stores.open(args[0]);
        Store memory = Stores.open("memory://")) {
      StorePath hello = disk.directory().parse(disk.directory().path() + "/" + args[1]);
      Stores.copyClosure(disk, memory, List.of(hello));
      for (Store store : List.of(disk, disk, memory, memory)) {
        System.out.print(buildAndRun(store, new DerivedPath.Built(hello, Set.of())));
      }
    }
  }

  /** Root's jars lie where no other user can read them. */
  private static String copy(String classPath, Path folder) throws Exception {
    List<String> copies = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      if (!entry.isEmpty()) {
        String copy = folder.resolve("entry-" + copies.size()).toString();
        run(new ProcessBuilder("cp", "-RL", entry, copy));
        copies.add(copy);
      }
    }
    return String.join(File.pathSeparator, copies);
  }

  private static String run(ProcessBuilder command) throws Exception {
    Process process = command.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
