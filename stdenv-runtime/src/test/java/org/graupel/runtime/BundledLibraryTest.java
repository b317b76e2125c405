package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.BundledLibrary;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundledLibraryTest {
  @Test
  void itsHostDependenciesAreAllowedByDefault() throws IOException {
    assertThat(Files.readString(BundledLibrary.root().resolve("host.nix")))
        .contains(
            BuildSettings.defaults().allowedImpureHostDeps.stream()
                // Kernels are found by their version.
                .filter(dep -> !dep.startsWith("/boot/vmlinuz-"))
                .map(dep -> '"' + dep + '"')
                .toList());
  }

  @Test
  void itIsFoundInAJarAndSurvivesAnInterruptedReader(@TempDir Path folder) throws Exception {
    Path jar = folder.resolve("a b.jar");
    try (FileSystem zip = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
      Files.writeString(Files.createDirectory(zip.getPath("library")).resolve("default.nix"), "1");
      Files.writeString(Files.createDirectory(zip.getPath("library/sub")).resolve("a.sh"), "2");
      Files.writeString(zip.getPath("library.class"), "3");
    }
    Path root =
        BundledLibrary.folderOf(URI.create("jar:" + jar.toUri() + "!/library/default.nix").toURL());
    try (FileSystem _ = root.getFileSystem()) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> Files.readString(root.resolve("default.nix")))
          .isInstanceOf(IOException.class);
      assertThat(Thread.interrupted()).isTrue();
      assertThat(Files.readString(root.resolve("default.nix"))).isEqualTo("1");
      assertThat(Files.readString(root.resolve("sub/a.sh"))).isEqualTo("2");
      assertThat(FileTrees.children(root)).hasSize(2);
    }
  }
}
