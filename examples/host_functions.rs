//! Values and functions from the application: `cargo run --example host_functions`.

use gcl_serde::{Options, Value};

const SOURCE: &str = "
workers = machine.cores * 2;
cache_bytes = size '64M';
upload_bytes = size '2 gigs';
";

#[derive(serde::Serialize)]
struct Machine {
    cores: usize,
}

fn size(arguments: &[Value]) -> Result<Value, String> {
    let [Value::String(text)] = arguments else { return Err("expected one string".into()) };
    let in_unit = |(suffix, bytes): (char, u64)| {
        text.strip_suffix(suffix)?.parse::<u64>().ok()?.checked_mul(bytes)
    };
    let bytes = [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)].into_iter().find_map(in_unit);
    bytes.map(Value::from).ok_or("expected a size such as '64M'".into())
}

fn main() -> gcl_serde::Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let options = Options::new().bind("machine", Machine { cores }).function("size", size);
    let document = options.open_str(SOURCE)?;

    for key in document.keys("")? {
        match document.get::<u64>(&key) {
            Ok(value) => println!("{key} = {value}"),
            Err(error) => println!("{}", error.report()),
        }
    }
    Ok(())
}
