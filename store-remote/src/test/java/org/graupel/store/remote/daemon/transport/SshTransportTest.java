package org.graupel.store.remote.daemon.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreUri;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Only the command line is looked at; nothing is started. */
class SshTransportTest {
  private static List<String> command(String uri, String options) {
    StoreContext context = new StoreContext(Map.of(), Map.of("NIX_SSHOPTS", options), _ -> {});
    return new SshTransport(StoreUri.parse(uri), context).command(null);
  }

  @Test
  void usersTextStaysText() {
    assertThat(command("ssh-ng://me@[::1]:22?remote-store=/a b'$c", "-F 'x y' \"$z\" a\\ b"))
        .containsSequence("-F", "x y", "$z", "a b")
        .endsWith("-p", "22", "--", "me@::1", "nix-daemon", "--stdio", "--store", "'/a b'\\''$c'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-V", "-l@host", "a b", "a;b", "host:port"})
  void aHostCannotBeAFlag(String host) {
    assertThatThrownBy(() -> command("ssh-ng://" + host, ""))
        .hasMessageStartingWith("invalid SSH authority");
  }

  @Test
  void eachSchemeStartsItsOwnProgram() {
    assertThat(command("ssh://localhost", "")).containsExactly("nix-store", "--serve", "--write");
    assertThat(command("mounted-ssh-ng://localhost?remote-program=nix daemon", ""))
        .containsExactly("nix", "daemon", "--stdio", "--process-ops");
  }

  @Test
  void anOpenQuoteIsAnError() {
    assertThatThrownBy(() -> command("ssh-ng://host", "'a")).hasMessageContaining("NIX_SSHOPTS");
  }
}
