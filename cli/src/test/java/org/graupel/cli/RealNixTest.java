package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same command lines under Graupel and under the real Nix. */
class RealNixTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "nix-instantiate --eval -E '{ a = 1 + 1; b = 2; }' '[ 1 ]'",
        "nix-instantiate --eval --strict -E '{ a = [ 1 (1 + 1) ]; }' -A a -A a.1",
        "nix-instantiate --eval --strict --json -E '{ a = [ 1.5 null ]; }'",
        "nix-instantiate --eval --strict --xml --no-location -E '{ a = x: x; }'",
        "nix-instantiate --eval --raw -E '\"a\\n\"'",
        "nix-instantiate --eval -E '{ a ? 1 }: a'",
        "nix-instantiate --eval --strict -E '{ a, b, c }: [ a b ]' --arg a 1+1 --argstr b x --arg c 'throw \"\"'",
        "nix-instantiate --eval -E '{ a }: a' --arg-from-file a default.nix",
        "nix-instantiate --eval -E 'throw \"no\"'",
        "nix-instantiate --eval -E 1 -A missing",
        "nix-instantiate --eval --restrict-eval -E 'import ./default.nix'",
        "nix-instantiate --parse -E 'a: a'",
        "nix-instantiate --find-file -I here=. here/default.nix",
        "nix-instantiate -I here=. <here> -A plain",
        "nix-instantiate --argstr greeting hi",
        "nix-instantiate -A split.dev -A plain --add-root root",
        "nix-instantiate -E 1",
        "nix-build -A plain -A split.all --no-out-link",
        "nix-build -A plain --dry-run",
        "nix-build -A failing",
        "nix-build -A wrongHash",
        "eval --expr '{ a = [ 1 \"b\" ]; c = throw \"d\"; }'",
        "eval --expr '{ a = [ 1 { } [ ] \"]\\\",\" ]; }' --json --pretty",
        "eval --expr builtins.currentSystem",
        "eval --expr builtins.currentSystem --impure --raw",
        "eval --file . plain",
        "eval --file . plain.name --apply builtins.stringLength",
        "build --file . split^dev plain --no-link --print-out-paths",
        "build --file . split plain --dry-run --json",
        "build --file . failing"
      })
  void resultsAndStatusAgree(String line, @TempDir Path folder) throws Exception {
    Session session = new Session(folder);
    Session.Result expected = session.runReference(line);
    Session.Result actual = session.run(line);
    assertThat(actual.out()).as(actual.err()).isEqualTo(expected.out());
    assertThat(actual.status()).as(actual.err()).isEqualTo(expected.status());
  }
}
