package org.graupel.fetchers.git;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Commits that the real Git has signed with SSH keys. */
class SignedCommitsTest {
  private GitFixture user;
  private Input input;
  private String signer;
  private String stranger;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    user = new GitFixture(folder);
    user.settings.put("experimental-features", "verified-fetches");
    user.shell(
        """
        set -e
        ssh-keygen -qN '' -t ed25519 -f signer; ssh-keygen -qN '' -t ed25519 -f stranger
        git init -q repo; cd repo; echo a >file; git add .
        git commit -qm unsigned; git tag unsigned
        git -c gpg.format=ssh -c user.signingkey="$HOME/signer" commit -qS --allow-empty -m $'signed\\n\\ngpgsig in the message'
        git tag forged "$(git cat-file commit HEAD | sed 's/^signed$/forged/' | git hash-object -wt commit --stdin)"
        """);
    signer = user.shell("cut -d' ' -f2 signer.pub");
    stranger = user.shell("cut -d' ' -f2 stranger.pub");
    input = Input.of("git").with("url", "file://" + user.home + "/repo");
  }

  @AfterEach
  void close() {
    user.close();
  }

  @Test
  void oneOfTheKeysMustHaveSignedEvenIfTheTreeIsCached() throws Exception {
    for (Input each : List.of(input, input.with("ref", "HEAD"))) {
      StorePath plain = user.fetch(each).path();
      assertThat(user.fetch(each.with("publicKey", signer)).path()).isEqualTo(plain);
      assertThat(
              user.fetch(
                      each.with(
                          "publicKeys",
                          "[{\"key\":\"%s\"},{\"key\":\"%s\"}]".formatted(stranger, signer)))
                  .path())
          .isEqualTo(plain);
      assertThat(user.fetch(each.with("publicKey", stranger).with("verifyCommit", false)).path())
          .isEqualTo(plain);
      assertRefused(each.with("publicKey", stranger), "No principal matched");
      assertRefused(each.with("verifyCommit", true), "verification");
    }
  }

  @Test
  void whatNobodySignedIsRefused() throws Exception {
    Input checked = input.with("publicKey", signer);
    assertRefused(checked.with("ref", "refs/tags/unsigned"), "has no SSH signature");
    assertRefused(checked.with("ref", "refs/tags/forged"), "verification");
    user.shell("echo b >repo/file");
    assertRefused(checked, "dirty");
  }

  @Test
  void aKeyStaysTextAndNeedsTheFeature() {
    assertRefused(
        input.with("publicKey", stranger + "\n* ssh-ed25519 " + signer), "not in base 64");
    assertRefused(input.with("publicKey", signer).with("keytype", "pgp"), "unknown SSH key type");
    user.settings.clear();
    assertRefused(input.with("publicKey", signer), "'verified-fetches' is disabled");
  }

  private void assertRefused(Input wanted, String phrase) {
    assertThatThrownBy(() -> user.fetch(wanted))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(phrase);
  }
}
