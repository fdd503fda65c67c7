//! Completions, in a real shell.

use std::process::Command;

#[test]
fn bash_completes_a_command_and_its_flags() {
    let complete = |words: &str| {
        let script = format!(
            "source <(\"$0\" completions bash); COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _aula aula \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let mut bash = Command::new("bash");
        String::from_utf8(
            bash.args(["-c", &script, env!("CARGO_BIN_EXE_aula")]).output().unwrap().stdout,
        )
        .unwrap()
    };
    assert_eq!(complete("aula pub"), "publish\n");
    assert_eq!(complete("aula serve --otl"), "--otlp-url\n");
}
