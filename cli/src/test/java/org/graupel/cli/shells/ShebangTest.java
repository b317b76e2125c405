package org.graupel.cli.shells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class ShebangTest {
  @Test
  void wordsOfAScriptAreQuotedAsInNix() {
    assertThat(Shebang.split("a  'b \\ c'\"d \\\" e\" f\\ g ''", "s:2"))
        .containsExactly("a", "b \\ cd \" e", "f g", "");
    assertThatThrownBy(() -> Shebang.split("'open", "s:2")).hasMessageContaining("s:2");
  }
}
