package org.graupel.store.remote.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.graupel.store.StoreDirectory;
import org.junit.jupiter.api.Test;

class NarInfoTest {
  private static final String TEXT =
      """
      StorePath: /nix/store/%1$s-a
      URL: nar/a.nar.xz
      Compression: xz
      FileHash: sha256:%2$s
      FileSize: 7
      NarHash: sha256:%2$s
      NarSize: 120
      References: %1$s-a %1$s-b
      Deriver: %1$s-a.drv
      Sig: key-1:AAAA
      """
          .formatted("1".repeat(32), "0".repeat(52));

  private static NarInfo parse(String text) {
    return NarInfo.parse(StoreDirectory.DEFAULT, text, "here");
  }

  @Test
  void itIsPrintedAsItWasRead() {
    assertThat(parse(TEXT + "System: none\n").print(StoreDirectory.DEFAULT)).isEqualTo(TEXT);
  }

  @Test
  void bzip2IsAssumedAndAQueryIsKept() {
    NarInfo info = parse(TEXT.replace("Compression: xz\n", "").replace(".xz", "?hash=1"));
    assertThat(info.compression()).isEqualTo("bzip2");
    assertThat(info.url()).isEqualTo("nar/a.nar?hash=1");
  }

  @Test
  void aFaultIsNamed() {
    assertThatThrownBy(() -> parse(TEXT.strip())).hasMessageEndingWith("cut short");
    assertThatThrownBy(() -> parse(TEXT.replace("NarHash", "Other")))
        .hasMessageEndingWith("NarHash missing");
    assertThatThrownBy(() -> parse(TEXT.replace(": 120", ": -1")))
        .hasMessageEndingWith("invalid NarSize");
    assertThatThrownBy(() -> parse(TEXT + "References: x\n"))
        .hasMessageEndingWith("extra References");
  }
}
