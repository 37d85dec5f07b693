//! The ELF file. Its headers and code are one segment, and the context is another.
//!
//! ```text
//! headers │ .text │ .data │ .symtab │ .strtab │ .shstrtab │ section headers
//! ╰─ read, run ───┴─ read, write; followed in memory by .bss
//! ```

use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Endianness, elf};
use quintet_ssa::ir::Module;

use super::{CONTEXT, START};
use crate::native::link::{FUNCTION_ALIGNMENT, Layout, Piece};
use crate::native::memory::CONTEXT_HEADER;
use crate::native::names::Names;
use crate::native::{Architecture, Error};

/// The address of the file's first byte.
const BASE: u64 = 0x40_0000;
/// The largest page that a kernel may use.
const PAGE: u64 = 0x1_0000;
const ALIGNMENT: u64 = FUNCTION_ALIGNMENT as u64;

/// Where a section is.
#[derive(Clone, Copy)]
struct Section {
    offset: u64,
    address: u64,
    size: u64,
}

/// Links the pieces, and writes them with the module's data and their symbols.
pub fn write(module: &Module, architecture: Architecture, pieces: Vec<Piece>) -> Result<Vec<u8>, Error> {
    let mut layout = Layout::new(pieces);
    let names = Names::new(module);
    let symbols: Vec<_> = layout.extents().map(|(symbol, offset, size)| (names.of(symbol), offset, size)).collect();
    let data_size = module.data.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let internal = |error: object::write::Error| Error::Internal(error.to_string());

    let mut file = Vec::new();
    let mut writer = Writer::new(Endianness::Little, true, &mut file);
    writer.reserve_file_header();
    writer.reserve_program_headers(3);
    let mut reserve = |size: usize, base| {
        let offset = writer.reserve(size as u64, ALIGNMENT);
        Section { offset, address: base + offset, size: size as u64 }
    };
    // The data follows the code at once in the file, but a page later in memory, so that they share no page there.
    let (text, data) = (reserve(layout.size(), BASE), reserve(CONTEXT_HEADER + data_size, BASE + PAGE));
    let zeros = module.context_size.saturating_sub(data_size) as u64;
    let bss = Section { offset: data.offset + data.size, address: data.address + data.size, size: zeros };

    let sections = [
        (".text", elf::SHT_PROGBITS, elf::SHF_EXECINSTR, text, ALIGNMENT),
        (".data", elf::SHT_PROGBITS, elf::SHF_WRITE, data, ALIGNMENT),
        (".bss", elf::SHT_NOBITS, elf::SHF_WRITE, bss, 1),
    ];
    let section_names = sections.map(|(name, ..)| writer.add_section_name(name.as_bytes()));
    let [text_index, ..] = sections.map(|_| writer.reserve_section_index());
    let symbol_names: Vec<_> = symbols.iter().map(|(name, ..)| writer.add_string(name.as_bytes())).collect();
    symbols.iter().for_each(|_| _ = writer.reserve_symbol_index(Some(text_index)));
    writer.reserve_symtab_section_index();
    writer.reserve_strtab_section_index();
    writer.reserve_shstrtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab().map_err(internal)?;
    writer.reserve_shstrtab().map_err(internal)?;
    writer.reserve_section_headers();

    let mut image = vec![0; layout.size()];
    layout.define(CONTEXT, (data.address - text.address) as usize + CONTEXT_HEADER);
    layout.link(&mut image, text.address as usize)?;

    writer
        .write_file_header(&file_header(architecture, text.address + layout.offset(START) as u64))
        .map_err(internal)?;
    writer.write_align_program_headers();
    segments(text, data, bss).iter().for_each(|segment| writer.write_program_header(segment));
    writer.pad_until(text.offset);
    writer.write(&image);
    writer.pad_until(data.offset + CONTEXT_HEADER as u64);
    writer.write(&module.data[..data_size]);

    writer.write_null_symbol();
    for (&(_, offset, size), name) in symbols.iter().zip(symbol_names) {
        writer.write_symbol(&Sym {
            section: Some(text_index.0),
            st_name: writer.string_offset(Some(name)),
            st_info: elf::SymbolInfo::new(elf::STB_LOCAL, elf::STT_FUNC),
            st_other: Default::default(),
            st_shndx: Default::default(),
            st_value: text.address + offset as u64,
            st_size: size as u64,
        });
    }
    writer.write_strtab();
    writer.write_shstrtab();

    writer.write_null_section_header();
    for ((_, sh_type, flags, section, sh_addralign), name) in sections.into_iter().zip(section_names) {
        writer.write_section_header(&SectionHeader {
            sh_name: writer.section_name_offset(Some(name)),
            sh_type,
            sh_flags: elf::SHF_ALLOC | flags,
            sh_addr: section.address,
            sh_offset: section.offset,
            sh_size: section.size,
            sh_addralign,
            ..Default::default()
        });
    }
    writer.write_symtab_section_header(writer.symbol_count());
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    drop(writer);
    Ok(file)
}

fn file_header(architecture: Architecture, e_entry: u64) -> FileHeader {
    let e_machine = match architecture {
        Architecture::X86_64 => elf::EM_X86_64,
        Architecture::Aarch64 => elf::EM_AARCH64,
    };
    FileHeader { e_type: elf::ET_EXEC, e_machine, e_entry, ..Default::default() }
}

fn segments(text: Section, data: Section, bss: Section) -> [ProgramHeader; 3] {
    let segment = |p_type, flags, Section { offset, address, size }, zeros| ProgramHeader {
        p_type,
        p_flags: elf::PF_R | flags,
        p_offset: offset,
        p_vaddr: address,
        p_paddr: address,
        p_filesz: size,
        p_memsz: size + zeros,
        p_align: if p_type == elf::PT_LOAD { PAGE } else { 16 },
    };
    [
        segment(elf::PT_LOAD, elf::PF_X, Section { offset: 0, address: BASE, size: text.offset + text.size }, 0),
        segment(elf::PT_LOAD, elf::PF_W, data, bss.size),
        // Without this, the kernel makes the stack executable.
        segment(elf::PT_GNU_STACK, elf::PF_W, Section { offset: 0, address: 0, size: 0 }, 0),
    ]
}
