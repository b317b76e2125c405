package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ProfileTest {
  private Workspace space;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    space = new Workspace(folder, Nix.open());
  }

  @AfterEach
  void close() {
    space.close();
  }

  private List<NixPackage> available() {
    return space
        .value(
            """
        {
          one = make "tool-1.9" { };
          two = make "tool-1.10" { };
          shunned = make "tool-2" { } // { meta.priority = 10; };
          foreign = make "tool-3" { system = "a-b"; } // { meta.priority = 10; };
          other = make "other-1" { };
        }""")
        .availablePackages(Map.of());
  }

  private List<NixPackage> best(String selector) {
    return PackageSelector.parse(selector).best(available());
  }

  private static List<String> names(List<NixPackage> packages) {
    return packages.stream().map(NixPackage::name).toList();
  }

  private UserPaths user() {
    return UserPaths.of(space.configuration, space.store);
  }

  @Test
  void aSelectorPrefersTheSystemThenThePriorityThenTheVersion() {
    assertThat(names(best("*"))).containsExactly("other-1", "tool-1.10");
    assertThat(names(best("t[[:alpha:]]+-2"))).containsExactly("tool-2");
    assertThatThrownBy(() -> best("toll"))
        .isInstanceOf(NixException.class)
        .hasMessageContaining("did you mean 'tool'");
    assertThatThrownBy(() -> best("(")).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void packagesAreInstalledUpgradedAndUninstalled() throws InterruptedException {
    Profile profile = Profile.at(space.store, user().defaultProfile());
    profile.install(space.evaluation, best("tool-2"));
    assertThat(names(profile.install(space.evaluation, best("tool-1.9")).removed()))
        .containsExactly("tool-2");
    StorePath other = best("other").getFirst().derivationPath();
    profile.install(space.evaluation, List.of(space.evaluation.packageAt(other)));
    assertThat(names(profile.upgrade(space.evaluation, available()).added()))
        .containsExactly("tool-1.10");
    assertThat(names(profile.uninstall(space.evaluation, PackageSelector.parse("other")).removed()))
        .containsExactly("other-1");
    assertThat(names(profile.packages(space.evaluation))).containsExactly("tool-1.10");
    assertThat(profile.generations()).hasSize(5);
    assertThat(Files.isSymbolicLink(space.folder.resolve(".nix-profile"))).isTrue();
  }

  @Test
  void aKeptPackageIsNeitherReplacedNorUpgraded() {
    List<NixPackage> kept = List.of(best("tool-1.9").getFirst().withMeta("keep", "true"));
    assertThat(names(ProfileChange.install(kept, best("tool")).packages()))
        .containsExactly("tool-1.10", "tool-1.9");
    assertThat(
            ProfileChange.upgrade(kept, available(), ProfileChange.Upgrade.ANY, _ -> true).added())
        .isEmpty();
  }

  @Test
  void onlyTheRuleAnyDowngrades() {
    for (ProfileChange.Upgrade rule : ProfileChange.Upgrade.values()) {
      assertThat(
              ProfileChange.upgrade(best("tool-1.10"), best("tool-1.9"), rule, _ -> true).added())
          .as(rule.name())
          .hasSize(rule == ProfileChange.Upgrade.ANY ? 1 : 0);
    }
  }

  private NixChannels subscribe() throws Exception {
    space.write("top/default.nix", Workspace.MAKE + "{ tool = make \"tool-1\" { }; }");
    assertThat(
            Nix.run(
                    new ProcessBuilder("tar", "czf", "set.tar.gz", "top")
                        .directory(space.folder.toFile()))
                .status())
        .isZero();
    NixChannels channels = NixChannels.of(user());
    channels.add("file://" + space.folder + "/set.tar.gz", "pkgs");
    return channels;
  }

  @Test
  void anUpdatedChannelOffersItsPackagesUntilItIsRemoved() throws Exception {
    NixChannels channels = subscribe();
    channels.update(space.evaluation, List.of());
    Value set = NixChannels.packageSet(space.evaluation.value(user().expressions()));
    assertThat(set.availablePackages(Map.of()))
        .map(NixPackage::attributePath)
        .containsExactly("pkgs.tool");
    assertThatThrownBy(() -> channels.update(space.evaluation, List.of("pkg")))
        .hasMessageContaining("did you mean 'pkgs'");
    channels.remove("pkgs");
    channels.update(space.evaluation, List.of());
    assertThat(channels.profile(space.store).packages(space.evaluation)).isEmpty();
  }

  @Test
  void theListOfChannelsIsNixsFile() {
    NixChannels channels = NixChannels.of(user());
    channels.add("file:///sets/nixpkgs-unstable");
    assertThat(channels.list()).containsOnly(Map.entry("nixpkgs", "file:///sets/nixpkgs-unstable"));
    assertThat(space.folder.resolve(".nix-channels"))
        .hasContent("file:///sets/nixpkgs-unstable nixpkgs");
    assertThatThrownBy(() -> channels.add("file:///a", "a\nb")).isInstanceOf(StoreException.class);
  }

  @Test
  void aSafeEngineHasNoHomeAndDownloadsNoChannel() throws Exception {
    assertThatThrownBy(() -> UserPaths.of(Configuration.safe(), space.store))
        .hasMessageContaining("HOME");
    NixChannels channels = subscribe();
    try (Graupel safe = Graupel.open(space.store)) {
      assertThatThrownBy(() -> channels.update(safe.evaluation(), List.of()))
          .isInstanceOf(NixException.Denied.class);
    }
  }
}
