package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Remotes are reached with the user's set-up, through the host's git or else JGit. */
class RemotesTest {
  private GitFixture user;
  private String tip;
  private Input overSsh;

  @BeforeEach
  void makeRepository(@TempDir Path folder) throws Exception {
    user = new GitFixture(folder);
    user.makeRepository("git tag -am first v1; commit");
    tip = user.shell("git -C repo rev-parse HEAD");
    overSsh = at("ssh://localhost" + user.home + "/repo");
  }

  @AfterEach
  void close() {
    user.close();
  }

  private static Input at(String url) {
    return Input.of("git").with("url", url);
  }

  private String rev(Input input) throws InterruptedException {
    return user.fetch(input).locked().required("rev");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "printf 'machine localhost login user password %s\\n' \"$PASSWORD\" >.netrc",
        "git config --global http.extraHeader \"Authorization: Basic $(printf %s \"user:$PASSWORD\" | base64)\"",
        "git config --global credential.helper '!f() { echo username=user; echo \"password=$PASSWORD\"; }; f'"
      })
  void gitsOwnCertificateProxyAndLoginApply(String login) throws Exception {
    try (GitServer server = new GitServer(user)) {
      user.environment.put("PASSWORD", GitServer.PASSWORD);
      user.shell(login + "; git config --global http.sslCAInfo $PWD/cert.pem");
      user.shell("git config --global http.proxy " + server.proxyUrl());
      assertThat(rev(at(server.url()))).isEqualTo(tip);
      assertThat(server.tunnels).hasPositiveValue();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nixsCertificatesAndNetrcFileServeToo(boolean hasGit) throws Exception {
    user.hasGit(hasGit);
    try (GitServer server = new GitServer(user)) {
      user.shell("git config --global credential.helper store");
      user.settings.put("download-attempts", "1");
      user.environment.put("https_proxy", server.proxyUrl());
      assertThatThrownBy(() -> rev(at(server.url()))).hasMessageContaining("certific");

      user.settings.put("ssl-cert-file", user.home + "/cert.pem");
      assertThatThrownBy(() -> rev(at(server.url().replace("//", "//user:mistaken@"))))
          .hasMessageContaining(server.url())
          .hasMessageNotContaining("mistaken");

      Path netrc = user.home.resolve("logins");
      Files.writeString(netrc, "machine localhost login user password " + GitServer.PASSWORD);
      user.settings.put("netrc-file", netrc.toString());
      assertThat(rev(at(server.url()))).isEqualTo(tip);
      assertThat(server.tunnels).hasPositiveValue();
      assertThat(user.home.resolve(".git-credentials")).doesNotExist();
      assertThatThrownBy(() -> rev(at(server.url() + "/gone"))).hasMessageContaining("not found");

      user.settings.remove("netrc-file");
      String login = "//user:" + URLEncoder.encode(GitServer.PASSWORD, UTF_8) + "@";
      assertThat(rev(at(server.url().replace("//", login)))).isEqualTo(tip);
    }
  }

  @Test
  void configurationInTheEnvironmentRedirectsAUrl() throws Exception {
    user.environment.put("GIT_CONFIG_COUNT", "1");
    user.environment.put("GIT_CONFIG_KEY_0", "url." + user.home + "/.insteadOf");
    user.environment.put("GIT_CONFIG_VALUE_0", "mirror://team/");
    assertThat(rev(at("mirror://team/repo"))).isEqualTo(tip);
  }

  @Test
  void anIncludeMayDependOnTheUrl() throws Exception {
    user.shell(
        """
        git config -f work "url.$PWD/.insteadOf" mirror://team/
        git config --global 'includeIf.hasconfig:remote.*.url:mirror://team/**.path' work
        """);
    assertThat(rev(at("mirror://team/repo"))).isEqualTo(tip);
  }

  @Test
  void anUnknownSchemeGoesToItsRemoteHelper() throws Exception {
    user.shell(
        """
        mkdir bin
        cat >bin/git-remote-corp <<'END'
        #!/bin/sh
        read -r _ && printf 'connect\\n\\n' && read -r _ && echo && exec git upload-pack "$HOME/repo"
        END
        chmod +x bin/*
        """);
    user.environment.put("PATH", System.getenv("PATH") + ":" + user.home + "/bin");
    assertThat(rev(at("corp://team/repo"))).isEqualTo(tip);
    user.hasGit(false);
    assertThatThrownBy(() -> rev(at("corp://team/other")))
        .hasMessageContaining("without the program 'git'");
  }

  @Test
  void aHooksVariablesDoNotRedirectTheClone() throws Exception {
    Path objects = Files.createDirectory(user.home.resolve("objects"));
    user.environment.put("GIT_OBJECT_DIRECTORY", objects.toString());
    user.environment.put("GIT_DIR", user.home + "/repo/.git");
    assertThat(rev(overSsh)).isEqualTo(tip);
    assertThat(objects).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void neitherAUrlNorARefIsAnOption(boolean hasGit) throws Exception {
    user.hasGit(hasGit);
    user.environment.put("GIT_SSH_COMMAND", ": >" + user.home + "/ran");
    for (Input input :
        new Input[] {
          at("ssh://-oProxyCommand=true/repo"),
          at("--upload-pack=true://x"),
          overSsh.with("ref", "--upload-pack=true")
        }) {
      assertThatThrownBy(() -> rev(input)).isInstanceOf(StoreException.class);
    }
    assertThat(user.home.resolve("ran")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void refsAndRevisionsAreFound(boolean hasGit) throws Exception {
    user.hasGit(hasGit);
    String first = user.shell("git -C repo rev-parse HEAD~1");
    assertThat(rev(overSsh.with("ref", "v1").with("shallow", true))).isEqualTo(first);
    assertThat(user.fetch(overSsh.with("rev", first)).locked().attributes())
        .containsEntry("ref", "refs/heads/main")
        .containsEntry("revCount", 1L);
    assertThat(rev(overSsh)).isEqualTo(tip);
    assertThatThrownBy(() -> rev(overSsh.with("ref", "gone")))
        .hasMessageContaining("cannot find the ref 'gone'");
    assertThatThrownBy(() -> rev(overSsh.with("rev", "1".repeat(40))))
        .hasMessageContaining("Cannot find Git revision");
  }

  @Test
  void aCommitInTheCloneNeedsNoRemote() throws Exception {
    assertThat(rev(overSsh.with("ref", "main"))).isEqualTo(tip);
    user.shell("mv repo gone");
    assertThat(rev(overSsh.with("rev", tip))).isEqualTo(tip);
    assertThat(user.warnings).singleElement().asString().contains("using 'master'");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBranchMayBeRewrittenOrUnreachable(boolean hasGit) throws Exception {
    user.hasGit(hasGit);
    assertThat(rev(overSsh)).isEqualTo(tip);
    String rewritten =
        user.shell(
            "cd repo; git commit -q --amend --allow-empty -m other; git branch -m main/new; git rev-parse HEAD");
    assertThat(rev(overSsh)).isEqualTo(tip);
    user.settings.put("tarball-ttl", "0");
    assertThat(rev(overSsh)).isEqualTo(rewritten);
    assertThat(user.warnings).isEmpty();

    user.shell("mv repo gone");
    assertThat(rev(overSsh)).isEqualTo(rewritten);
    assertThat(user.warnings).anyMatch(text -> text.contains("the most recent version"));
  }
}
