//! temp
use clap::Parser;
#[derive(Parser)]
struct A { cmd: String, font: String, #[arg(short)] o: String, #[arg(long)] grid: Option<f64>, #[arg(long)] tolerance: Option<f64>, #[arg(long)] method: Option<crate::Method>, #[arg(long)] report: Option<String> }
/// temp
pub fn main() -> std::process::ExitCode {
    let a = A::parse();
    let o = crate::FitOptions { grid: a.grid, tolerance: a.tolerance, method: a.method.unwrap_or_default(), ..Default::default() };
    let f = crate::fit_font(&std::fs::read(a.font).unwrap(), &o).unwrap();
    std::fs::write(a.o, f.bytes).unwrap();
    eprintln!("{} {} {:?}", f.report.grid, f.report.grid_reason, f.report.summary);
    if let Some(r) = a.report { std::fs::write(r, serde_json::to_string(&f.report).unwrap()).unwrap(); }
    0.into()
}
