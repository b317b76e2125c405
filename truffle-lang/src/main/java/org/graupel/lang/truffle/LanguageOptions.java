package org.graupel.lang.truffle;

import com.oracle.truffle.api.Option;
import org.graalvm.options.OptionCategory;
import org.graalvm.options.OptionDescriptors;
import org.graalvm.options.OptionKey;
import org.graalvm.options.OptionMap;
import org.graalvm.options.OptionStability;

/** The options of a context. */
@Option.Group("nix")
public final class LanguageOptions {
  @Option(
      name = "store",
      help = "The store's URI (default: memory://).",
      usageSyntax = "<uri>",
      category = OptionCategory.USER,
      stability = OptionStability.STABLE)
  static final OptionKey<String> STORE = new OptionKey<>("memory://");

  @Option(
      name = "setting",
      help = "A setting of nix.conf, such as nix.setting.pure-eval=true.",
      usageSyntax = "<value>",
      category = OptionCategory.USER,
      stability = OptionStability.STABLE)
  static final OptionKey<OptionMap<String>> SETTING = OptionKey.mapOf(String.class);

  @Option(
      name = "inspect",
      help = "Compile code for tools, even before one is attached.",
      usageSyntax = "true|false",
      category = OptionCategory.USER,
      stability = OptionStability.STABLE)
  static final OptionKey<Boolean> INSPECT = new OptionKey<>(false);

  private LanguageOptions() {}

  public static OptionDescriptors descriptors() {
    return new LanguageOptionsOptionDescriptors();
  }
}
