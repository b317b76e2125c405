# shellcheck shell=bash disable=SC2154
# Installs programs, manual pages and shell completions where they are looked for.

installBin() {
  install -D -m 755 -t "${!outputBin}/bin" -- "$@"
}

installManPage() {
  local _page _section _output
  for _page; do
    _section=${_page%.gz}
    _section=${_section##*.}
    [[ $_section == [0-9]* ]] || _fail "installManPage: the name '$_page' does not end in a section" || return
    _output=$outputMan
    [[ $_section != 3* ]] || _output=$outputDevman
    install -D -m 644 -- "$_page" "${!_output}/share/man/man${_section:0:1}/$(stripHash "$_page")" || return
  done
}

# installShellCompletion [--cmd COMMAND] ([--bash | --fish | --zsh] [--name NAME] FILE)...
installShellCompletion() {
  local _shell='' _name='' _command='' _kind _target
  while (($# > 0)); do
    case $1 in
      --bash | --fish | --zsh) _shell=${1#--} ;;
      --name) _name=$2 && shift ;;
      --name=*) _name=${1#*=} ;;
      --cmd) _command=$2 && shift ;;
      --cmd=*) _command=${1#*=} ;;
      --*) _fail "installShellCompletion: unknown option '$1'" || return ;;
      *)
        _kind=${_shell:-${1##*.}}
        if [[ -z $_name && -n $_command ]]; then
          _name=$_command.$_kind
        elif [[ -z $_name ]]; then
          [[ ! -p $1 ]] || _fail "installShellCompletion: a pipe needs --name or --cmd" || return
          _name=$(stripHash "$1")
        fi
        case $_kind in
          bash) _target=bash-completion/completions/$_name ;;
          fish) _target=fish/vendor_completions.d/$_name ;;
          zsh) _name=${_name%.zsh} _target=zsh/site-functions/_${_name#_} ;;
          *) _fail "installShellCompletion: say which shell '$1' is for" || return ;;
        esac
        _target=${!outputBin}/share/$_target _name=''
        mkdir -p "${_target%/*}" && cat -- "$1" >"$_target" || return
        [[ -s $_target ]] || _fail "installShellCompletion: '$1' is empty" || return
        ;;
    esac
    shift
  done
}
