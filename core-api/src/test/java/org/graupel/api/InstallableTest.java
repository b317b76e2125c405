package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class InstallableTest {
  private Workspace space;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    space = new Workspace(folder, Configuration.safe().toBuilder());
    writeFlake();
  }

  @AfterEach
  void close() {
    space.close();
  }

  private void writeFlake() throws IOException {
    space.flake(
        """
        rec {
          packages.${system} = { default = make "usual" { }; split = make "split" { outputs = [ "out" "dev" ]; }; };
          legacyPackages.${system}.old = make "old" { };
          devShells.${system}.default = make "shell" { };
          text = "${packages.${system}.split.dev}";
          number = 1;
        }""");
  }

  private Installable find(String text) {
    return space.evaluation.installable(text);
  }

  private Set<String> outputs(String text) {
    return ((DerivedPath.Built) find(text).derivedPaths().getFirst()).outputs();
  }

  @Test
  void attributesAreSearchedUnderTheUsualPrefixes() {
    String system = space.nix.system();
    assertThat(find("./app").attributePath()).isEqualTo("packages." + system + ".default");
    assertThat(find("./app#old").attributePath()).isEqualTo("legacyPackages." + system + ".old");
    assertThat(find("./app#.number").value().orElseThrow().asLong()).isEqualTo(1);
    assertThat(space.evaluation.installable("./app", Installable.Kind.SHELL).attributePath())
        .isEqualTo("devShells." + system + ".default");
    assertThat(space.folder.resolve("app/flake.lock")).doesNotExist();
  }

  @Test
  void aCaretChoosesOutputs() {
    assertThat(outputs("./app#split")).containsExactly("out");
    assertThat(outputs("./app#split^dev,out")).containsExactly("dev", "out");
    assertThat(outputs("./app#split^*")).isEmpty();
    assertThat(outputs("./app#text")).containsExactly("dev");
    assertThatThrownBy(() -> outputs("./app#split^")).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aStorePathAndALinkToItStandForThemselves() throws Exception {
    StorePath built =
        space.nix.realise(find("./app").derivedPaths()).get().getFirst().paths().getFirst();
    Files.createSymbolicLink(space.folder.resolve("result"), space.store.realPath(built));
    assertThat(find("./result").derivedPaths()).containsExactly(new DerivedPath.Opaque(built));
    assertThat(find(space.store.directory().print(built)).value()).isEmpty();
    assertThat(Installable.inStore(space.store, "result", space.folder)).isEmpty();
  }

  @Test
  void anAttributeOfAValueMayBeSeveralPackages() {
    Value root = space.value("{ name }: { set = { a = make name { }; b = make \"b\" { }; }; }");
    assertThat(Installable.inValue(root, "set", Map.of("name", "given")).derivedPaths())
        .map(path -> ((DerivedPath.Built) path).derivation().name())
        .containsExactlyInAnyOrder("given.drv", "b.drv");
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> find("./app#spilt"))
        .isInstanceOf(NixException.Evaluation.class)
        .hasMessageContaining("does not provide attribute")
        .asString()
        .containsIgnoringCase("did you mean")
        .contains("split");
    assertThatThrownBy(() -> find("./app#number").derivedPaths())
        .hasMessageContaining("to be a derivation");
    assertThatThrownBy(() -> find("./app#%zz")).hasMessageContaining("invalid percent escape");
  }
}
