# shellcheck shell=bash disable=SC2154
# Downloads from the first address that answers.

addresses=() candidates=() flags=(--fail --location --globoff --silent --show-error --connect-timeout 15 --retry 2)
concatTo flags curlOpts NIX_CURL_FLAGS
eval "flags+=($curlOptsList)"
concatTo addresses urls
for address in "${addresses[@]}"; do
  if [[ $address =~ ^mirror://([[:alnum:]]+)/(.*) ]]; then
    site=${BASH_REMATCH[1]} file=${BASH_REMATCH[2]} bases=()
    concatTo bases "NIX_MIRRORS_$site"
    ((${#bases[@]} > 0)) || concatTo bases "mirrors_$site"
    ((${#bases[@]} > 0)) || echo "warning: no mirror of '$site' is known; set NIX_MIRRORS_$site" >&2
    for base in "${bases[@]}"; do
      candidates+=("${base%/}/$file")
    done
  else
    candidates+=("$address")
  fi
done

downloadedFile=$out fetched=''
[[ -z ${downloadToTemp-} ]] || downloadedFile=$TMPDIR/file
for address in "${candidates[@]}"; do
  echo "trying $address"
  if curl "${flags[@]}" --output "$downloadedFile" --url "$address"; then
    fetched=1
    break
  fi
done
[[ -n $fetched ]] || _fail "cannot download $name from any mirror"
[[ -z ${executable-} ]] || chmod +x "$downloadedFile"
runHook postFetch
