package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Jimfs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.HostSystem;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.ExactFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The file systems and names of macOS and Windows, as jimfs imitates them, and the C locale. */
class OtherSystemsTest {
  private static FileSystem fileSystem(String system) {
    return Jimfs.newFileSystem(
        switch (system) {
          case "windows" ->
              com.google.common.jimfs.Configuration.windows().toBuilder()
                  .setRoots("C:\\", "D:\\")
                  .build();
          case "macOS" -> com.google.common.jimfs.Configuration.osX();
          default -> com.google.common.jimfs.Configuration.unix();
        });
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private static String evaluateOn(String system, String folder) throws IOException {
    try (FileSystem files = fileSystem(system);
        Store store = Stores.open("memory://");
        Graupel nix =
            Graupel.open(
                store,
                Configuration.safe().toBuilder()
                    .workingDirectory(files.getPath("").toAbsolutePath())
                    .build());
        Evaluation evaluation = nix.evaluation()) {
      Path project = files.getPath(folder);
      write(project.resolve("src").resolve("sub").resolve("é.txt"), "text");
      Files.createSymbolicLink(
          project.resolve("src").resolve("link"), files.getPath("sub", "é.txt"));
      Value value =
          evaluation.file(
              write(
                  project.resolve("default.nix"),
                  "{ here = ./src; data = [ \"${./src}\" (builtins.readFile ./src/link) (builtins.readDir ./src/sub) ]; }"));
      assertThat(value.get("here").asPath()).isEqualTo(project.resolve("src"));
      return value.get("data").print(Value.Format.JSON).toText();
    }
  }

  @ParameterizedTest
  @CsvSource({"macOS, /Users/me/project", "windows, C:\\project", "windows, D:\\other drive"})
  void valuesAndStorePathsAreThoseOfLinux(String system, String folder) throws IOException {
    assertThat(evaluateOn(system, folder)).isEqualTo(evaluateOn("linux", "/project"));
  }

  @Test
  void aDriveIsAFolderOfTheRootAndBackslashesLeadNowhere() throws IOException {
    try (FileSystem files = fileSystem("windows");
        Store store = Stores.open("memory://");
        Graupel nix =
            Graupel.open(
                store,
                Configuration.safe().toBuilder()
                    .workingDirectory(files.getPath("D:\\app"))
                    .allowFiles(files.getPath("D:\\app"))
                    .build());
        Evaluation evaluation = nix.evaluation()) {
      write(files.getPath("D:\\app\\a"), "mine");
      write(files.getPath("D:\\secret"), "hidden");
      assertThat(evaluation.expression("toString ./a + builtins.readFile \"/D:/app/a\"").asString())
          .isEqualTo("/D:/app/amine");
      for (String name : List.of("..\\\\secret", "D:\\\\secret", ".. /secret", "a?")) {
        assertThatThrownBy(
                () ->
                    evaluation.expression("builtins.readFile (./. + \"/" + name + "\")").asString())
            .as(name)
            .hasMessageContaining("does not exist");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"macOS", "windows"})
  void namesThatDifferInCaseAreUnpackedApartOrRefused(String system) throws IOException {
    try (FileSystem files = fileSystem(system);
        ExactFolder exact =
            ExactFolder.insteadOf(Files.createDirectory(files.getPath("temporary")))) {
      unpackTwoCases(exact.path().resolve("tree"));
      assertThat(exact.path().resolve("tree/README")).hasContent("README");
      assertThat(exact.path().resolve("tree/readme")).hasContent("readme");
      assertThatThrownBy(() -> unpackTwoCases(files.getPath("tree").toAbsolutePath()))
          .hasMessageContaining("'readme' differs from another name only in case");
    }
  }

  private static void unpackTwoCases(Path root) throws IOException {
    SafeExtractor tree = new SafeExtractor(root, new NixSettings(Map.of()));
    for (String name : List.of("README", "readme")) {
      tree.file(Bytes.utf8(name), true, new ByteArrayInputStream(name.getBytes(UTF_8)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "amd64, Windows 11, x86_64-windows",
    "aarch64, Mac OS X, aarch64-darwin",
    "x86, Linux, i686-linux",
    "amd64, FreeBSD, x86_64-freebsd"
  })
  void systemsHaveNixsNames(String arch, String name, String system) {
    assertThat(HostSystem.of(arch, name)).hasToString(system);
  }

  /** Evaluates {@code default.nix} of the working directory on the default store. */
  static final class Child {
    public static void main(String[] arguments) throws IOException {
      try (Store store = Stores.open(StoreUri.parse(arguments[0]).withEnvironment(Map.of()));
          Graupel nix = Graupel.open(store);
          Evaluation evaluation = nix.evaluation()) {
        System.out.write(
            evaluation.file(Path.of("default.nix")).print(Value.Format.JSON).toByteArray());
        evaluation.writeAll();
        System.out.println(" " + StoreUri.parse(store.uri()).scheme());
      }
    }
  }

  private static String inOwnJvm(Path folder, String flag, String store) throws Exception {
    // Bash spells the names, since this JVM may be in the C locale too.
    ProcessBuilder shell =
        new ProcessBuilder(
            "bash",
            "-ec",
            """
        e=$'\\303\\251'; mkdir "$e"; cd "$e"; echo -n text >"$e.txt"
        echo "[ builtins.currentSystem (builtins.readFile (./. + \\"/$e.txt\\")) (baseNameOf ./.) (builtins.readDir (builtins.path { name = \\"a\\"; path = ./.; })) ]" >default.nix
        LC_ALL=C exec "$@"
        """,
            "-",
            System.getProperty("java.home") + "/bin/java",
            "--enable-native-access=ALL-UNNAMED",
            "-XX:TieredStopAtLevel=1",
            flag,
            "-cp",
            System.getProperty("java.class.path"),
            Child.class.getName(),
            store);
    Process process = shell.directory(folder.toFile()).redirectErrorStream(true).start();
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }

  @ParameterizedTest
  @CsvSource({
    "Mac OS X, darwin, auto, memory",
    "Windows 11, windows, auto, memory",
    "Linux, linux, ../store, local"
  })
  void namesThatAreNotAsciiWorkInTheCLocaleOnEachSystem(
      String name, String kernel, String store, String scheme, @TempDir Path folder)
      throws Exception {
    assertThat(inOwnJvm(folder, "-Dos.name=" + name, store))
        .isEqualTo(
            "[\"%s-%s\",\"text\",\"é\",{\"default.nix\":\"regular\",\"é.txt\":\"regular\"}] %s\n"
                .formatted(HostSystem.current().processor(), kernel, scheme));
  }
}
