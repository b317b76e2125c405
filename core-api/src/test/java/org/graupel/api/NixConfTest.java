package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NixConfTest {
  @TempDir Path folder;
  private final Map<String, String> environment = new HashMap<>();
  private final StringBuilder messages = new StringBuilder();

  private NixConf load() {
    environment.putIfAbsent("HOME", folder.toString());
    environment.putIfAbsent("NIX_CONF_DIR", "etc");
    environment.putIfAbsent("XDG_CONFIG_DIRS", "xdg");
    return NixConf.read(environment, folder, warning -> messages.append(warning).append('\n'));
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  @Test
  void sourcesApplyFromTheSystemsFileToTheFlags() throws IOException {
    write("etc/nix.conf", "allowed-uris = system\ncores = 1");
    write("xdg/nix/nix.conf", "extra-allowed-uris = shared");
    write(".config/nix/nix.conf", "extra-allowed-uris = user # why\r\n\nbuild-cores = 2K");
    environment.put("NIX_CONFIG", "extra-allowed-uris =  variable");
    NixConf settings = load().with("extra-allowed-uris", "flag");
    assertThat(settings.values())
        .containsOnly(
            Map.entry("allowed-uris", "system shared user variable flag"),
            Map.entry("cores", "2048"));
  }

  @Test
  void listedUserFilesReplaceTheUsualOnesAndTheFirstWins() throws IOException {
    write(".config/nix/nix.conf", "cores = 9");
    write("a", "log-lines = 1");
    write("b", "log-lines = 2");
    environment.put("NIX_USER_CONF_FILES", "a:b:missing");
    assertThat(load().values()).containsOnly(Map.entry("log-lines", "1"));
  }

  @Test
  void includesAreRelativeToTheirFile() throws IOException {
    write("etc/nix.conf", "include sub/more\n!include absent");
    write("etc/sub/more", "include last");
    write("etc/sub/last", "keep-going = yes");
    assertThat(load().flag("keep-going", false)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          include absent   | not found
          include nix.conf | is there a cycle?
          cores=1          | syntax error in configuration line
          cores = many     | invalid value 'many'
          keep-going = ja  | it takes true or false
          """)
  void aBadLineIsAnErrorWithItsPlace(String line, String phrase) throws IOException {
    write("etc/nix.conf", "# first\n" + line);
    assertThatThrownBy(this::load)
        .isInstanceOf(StoreException.class)
        .hasMessageContainingAll(phrase, "etc/nix.conf:2");
  }

  @Test
  void whatEditorsPutInIsNamed() throws IOException {
    write("etc/nix.conf", "\ufeff# mine");
    assertThatThrownBy(this::load).hasMessageContaining("without a byte-order mark");
    write("etc/nix.conf", "cores\u00a0= 1");
    assertThatThrownBy(this::load).hasMessageContaining("no-break space");
    write("etc/nix.conf", "c\0o\0");
    assertThatThrownBy(this::load).hasMessageContaining("UTF-16");
    write("etc/nix.conf", "\ufeffcores = 1");
    load();
    assertThat(messages.toString()).contains("unknown setting", "without a byte-order mark");
  }

  @Test
  void unknownNamesAreWarnings() {
    environment.put("NIX_CONFIG", "max-job = 2\nexperimental-features = flaks pipe-operators");
    assertThat(load().text("experimental-features", "")).isEqualTo("pipe-operators");
    assertThat(messages.toString())
        .isEqualTo(
            """
            unknown setting 'max-job'; did you mean 'max-jobs'?
            unknown experimental feature 'flaks'; did you mean 'flakes'?
            """);
  }

  @Test
  void anAdditionToADefaultStaysApartUntilTheListIsAssigned() {
    NixConf extra = load().with("extra-system-features", "kvm");
    assertThat(extra.values()).containsOnlyKeys("extra-system-features");
    assertThat(extra.with("system-features", "a").values())
        .containsOnly(Map.entry("system-features", "a"));
  }

  @Test
  void nixPathBeatsFilesAndLosesToFlags() {
    environment.put("NIX_CONFIG", "nix-path = file");
    environment.put("NIX_PATH", "variable");
    assertThat(load().values()).isEmpty();
    assertThat(load().with("nix-path", "flag").text("nix-path", "")).isEqualTo("flag");
  }

  @Test
  void theStoreSettingBeatsNixRemote() {
    environment.put("NIX_REMOTE", "dummy://");
    assertThat(load().text("store", "auto")).isEqualTo("dummy://");
    environment.put("NIX_CONFIG", "store = /elsewhere");
    assertThat(load().text("store", "auto")).isEqualTo("/elsewhere");
  }

  @Test
  void everySettingThatTheRealNixShowsIsAccepted() throws Exception {
    String reference = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(reference != null, "GRAUPEL_REFERENCE_NIX is not set");
    ProcessBuilder show = new ProcessBuilder(reference + "/nix", "config", "show");
    String features = String.join(" ", SettingNames.features());
    show.environment()
        .put("NIX_CONFIG", "store = dummy://\nsubstituters =\nexperimental-features = " + features);
    String shown = new String(show.start().getInputStream().readAllBytes(), UTF_8);
    environment.put("NIX_CONFIG", shown);
    NixConf settings = load();
    assertThat(messages.toString()).isEmpty();
    assertThat(NixSettings.words(settings.text("experimental-features", "")))
        .hasSameElementsAs(SettingNames.features());
    assertThat(NixConf.names())
        .filteredOn(name -> !settings.values().containsKey(name))
        .containsExactlyInAnyOrder(
            "bubblewrap",
            "code-cache",
            "eval-cores",
            "jit",
            "jit-delay",
            "jit-threshold",
            "max-unpacked-size",
            "offline");
  }

  @Test
  void onlyValuesOfTheSystemsFileAloneAreSystemWide() throws IOException {
    write("etc/nix.conf", "cores = 1\nlog-lines = 2\naccess-tokens = a=secret");
    NixConf conf = load().with("cores", "3");
    assertThat(conf.values().keySet())
        .filteredOn(conf::isSystemWide)
        .containsExactly("access-tokens", "log-lines");
    assertThat(conf.toString()).doesNotContain("secret");
  }

  @Test
  void oldNamesAndAdditionsAreDescribedAsTheirSetting() {
    assertThat(NixConf.describe("extra-binary-caches"))
        .contains(new NixConf.Setting("substituters", NixConf.Type.LIST));
    assertThat(NixConf.describe("extra-cores")).isEmpty();
    assertThat(Graupel.closestName("coers", NixConf.names())).contains("cores");
    assertThat(Graupel.closestName("nothing-like-it", NixConf.names())).isEmpty();
  }

  @Test
  void anEngineObeysTheSettingsOnlyIfItIsGivenThem() {
    environment.put("NIX_CONFIG", "system = a-b");
    Configuration.Builder configuration = Configuration.safe().toBuilder().environment(environment);
    assertThat(Nix.print(configuration, "builtins.currentSystem")).isNotEqualTo("\"a-b\"");
    assertThat(Nix.print(configuration.settings(load()), "builtins.currentSystem"))
        .isEqualTo("\"a-b\"");
  }

  @Test
  void aFlakeChoosesOnlyHarmlessSettingsUntilItIsTrusted() throws IOException {
    write(
        "f/flake.nix",
        "{ nixConfig = { bash-prompt = \"f\"; sandbox = false; }; outputs = _: { }; }");
    Function<NixConf, Map<String, String>> apply =
        conf ->
            Nix.with(
                "memory://",
                Nix.open(),
                evaluation ->
                    conf.withSettingsOf(evaluation.flake("path:" + folder + "/f")).values());
    assertThat(apply.apply(load())).containsOnly(Map.entry("bash-prompt", "f"));
    assertThat(messages.toString()).contains("untrusted flake configuration setting 'sandbox'");
    assertThat(apply.apply(load().with("accept-flake-config", "yes")))
        .containsEntry("sandbox", "false");
  }
}
