//! The statements of functions, procedures and global rules.

use super::Parser;
use crate::ast::{Expr, Increment, Repeat, Statement};
use crate::error::Result;
use crate::interner::{Name, keyword::*};
use crate::lexer::TokenKind;

impl Parser<'_> {
    /// The statements before one of `ends`, which is not taken.
    pub(super) fn statements(&mut self, ends: &[Name]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !ends.iter().any(|&end| self.at(end)) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    /// Statements, and the keyword `end` after them.
    fn block(&mut self, end: Name) -> Result<Vec<Statement>> {
        let statements = self.statements(&[end])?;
        self.expect(end)?;
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Statement> {
        if self.eat(";") {
            return Ok(Statement::Compound(Vec::new()));
        }

        let statement = match self.kind() {
            TokenKind::Word(ALIAS) => self.after_keyword(Self::alias)?,
            TokenKind::Word(BEGIN) => self.after_keyword(Self::compound)?,
            TokenKind::Word(CASE) => self.after_keyword(Self::case)?,
            TokenKind::Word(ESCAPE) => self.after_keyword(|_| Ok(Statement::Escape))?,
            TokenKind::Word(IF) => self.after_keyword(Self::conditional)?,
            TokenKind::Word(REPEAT) => self.after_keyword(Self::repeat)?,
            TokenKind::Word(RETURN) => self.after_keyword(Self::return_statement)?,
            TokenKind::Word(SKIP) => self.after_keyword(|_| Ok(Statement::Skip))?,
            _ if self.at_ident() => self.assignment_or_call()?,
            _ => return Err(self.expected("a statement")),
        };

        self.expect(";")?;
        Ok(statement)
    }

    fn assignment_or_call(&mut self) -> Result<Statement> {
        let name = self.ident()?;

        if self.at("(") || self.at(";") {
            let arguments = self.optional("(", Self::arguments)?;
            return Ok(Statement::Call {
                procedure: name,
                arguments: arguments.unwrap_or_default(),
            });
        }

        let target = self.qualified(Expr::Name(name))?;
        self.expect(":=")?;
        let value = self.expression()?;
        Ok(Statement::Assign { target, value })
    }

    fn alias(&mut self) -> Result<Statement> {
        let name = self.ident()?;
        self.expect(FOR)?;
        let target = self.expression()?;
        self.expect(";")?;

        let body = self.block(END_ALIAS)?;
        Ok(Statement::Alias { name, target, body })
    }

    fn compound(&mut self) -> Result<Statement> {
        Ok(Statement::Compound(self.block(END)?))
    }

    fn case(&mut self) -> Result<Statement> {
        let selector = self.expression()?;
        self.expect(OF)?;

        let mut arms = Vec::new();
        while !self.at(OTHERWISE) && !self.at(END_CASE) {
            let labels = self.separated(",", Self::expression)?;
            self.expect(":")?;
            arms.push((labels, self.statement()?));
        }

        let mut otherwise = None;
        if self.eat(OTHERWISE) {
            self.expect(":")?;
            otherwise = Some(Box::new(self.statement()?));
        }

        self.expect(END_CASE)?;
        Ok(Statement::Case {
            selector,
            arms,
            otherwise,
        })
    }

    fn conditional(&mut self) -> Result<Statement> {
        let condition = self.expression()?;
        self.expect(THEN)?;
        let then = self.statements(&[ELSE, END_IF])?;

        // Without an `ELSE`, the block after it is empty.
        self.eat(ELSE);
        let otherwise = self.block(END_IF)?;

        Ok(Statement::If {
            condition,
            then,
            otherwise,
        })
    }

    fn repeat(&mut self) -> Result<Statement> {
        let mut increment = None;
        if self.at_ident() {
            increment = Some(self.increment()?);
        }
        let while_ = self.optional(WHILE, Self::expression)?;
        let until = self.optional(UNTIL, Self::expression)?;
        self.expect(";")?;

        let body = self.block(END_REPEAT)?;
        Ok(Statement::Repeat(Box::new(Repeat {
            increment,
            while_,
            until,
            body,
        })))
    }

    /// `i := 1 TO 9 BY 2`
    fn increment(&mut self) -> Result<Increment> {
        let variable = self.ident()?;
        self.expect(":=")?;
        let from = self.expression()?;
        self.expect(TO)?;
        let to = self.expression()?;
        let by = self.optional(BY, Self::expression)?;

        Ok(Increment {
            variable,
            from,
            to,
            by,
        })
    }

    fn return_statement(&mut self) -> Result<Statement> {
        if self.at(";") {
            return Ok(Statement::Return(None));
        }
        Ok(Statement::Return(Some(self.expression()?)))
    }
}
